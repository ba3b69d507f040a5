! The transforms and their adjoints. Outputs are INTENT(INOUT), here and in the other routines that
! fill part of an array: the rest must keep its values.

subroutine inv_trans(pspvor, pspdiv, pspscalar, pspsc3a, pspsc3b, pspsc2, &
                     fspgl_proc, ldscders, ldvorgp, lddivgp, lduvder, ldlatlon, &
                     kproma, kvsetuv, kvsetsc, kresol, kvsetsc3a, kvsetsc3b, kvsetsc2, &
                     pgp, pgpuv, pgp3a, pgp3b, pgp2)
  use parkind1, only: jpim, jprb
  implicit none
  real(jprb), intent(in), optional, dimension(:, :) :: pspvor, pspdiv, pspscalar, pspsc2
  real(jprb), intent(in), optional, dimension(:, :, :) :: pspsc3a, pspsc3b
  external :: fspgl_proc
  optional :: fspgl_proc
  logical, intent(in), optional :: ldscders, ldvorgp, lddivgp, lduvder, ldlatlon
  integer(jpim), intent(in), optional :: kproma, kresol
  integer(jpim), intent(in), optional, dimension(:) :: kvsetuv, kvsetsc, kvsetsc3a, kvsetsc3b, &
                                                       kvsetsc2
  real(jprb), intent(inout), optional, dimension(:, :, :) :: pgp, pgp2
  real(jprb), intent(inout), optional, dimension(:, :, :, :) :: pgpuv, pgp3a, pgp3b
  block
    use ectrans_errors
    use ectrans_transform
    call enter('INV_TRANS')
    if (is_true(ldlatlon)) call refuse('LDLATLON is not supported')
    call transform(inverse, kresol, kproma, pspvor, pspdiv, pspscalar, pspsc3a, pspsc3b, pspsc2, &
                   kvsetuv, kvsetsc, kvsetsc3a, kvsetsc3b, kvsetsc2, pgp, pgpuv, pgp3a, pgp3b, &
                   pgp2, ldscders, ldvorgp, lddivgp, lduvder, fspgl_proc)
  end block
end subroutine

subroutine dir_trans(pspvor, pspdiv, pspscalar, pspsc3a, pspsc3b, pspsc2, &
                     ldlatlon, kproma, kvsetuv, kvsetsc, kresol, kvsetsc3a, kvsetsc3b, kvsetsc2, &
                     pgp, pgpuv, pgp3a, pgp3b, pgp2)
  use parkind1, only: jpim, jprb
  implicit none
  real(jprb), intent(inout), optional, dimension(:, :) :: pspvor, pspdiv, pspscalar, pspsc2
  real(jprb), intent(inout), optional, dimension(:, :, :) :: pspsc3a, pspsc3b
  logical, intent(in), optional :: ldlatlon
  integer(jpim), intent(in), optional :: kproma, kresol
  integer(jpim), intent(in), optional, dimension(:) :: kvsetuv, kvsetsc, kvsetsc3a, kvsetsc3b, &
                                                       kvsetsc2
  real(jprb), intent(in), optional, dimension(:, :, :) :: pgp, pgp2
  real(jprb), intent(in), optional, dimension(:, :, :, :) :: pgpuv, pgp3a, pgp3b
  block
    use ectrans_errors
    use ectrans_transform
    call enter('DIR_TRANS')
    if (is_true(ldlatlon)) call refuse('LDLATLON is not supported')
    call transform(direct, kresol, kproma, pspvor, pspdiv, pspscalar, pspsc3a, pspsc3b, pspsc2, &
                   kvsetuv, kvsetsc, kvsetsc3a, kvsetsc3b, kvsetsc2, pgp, pgpuv, pgp3a, pgp3b, pgp2)
  end block
end subroutine

subroutine inv_transad(pspvor, pspdiv, pspscalar, pspsc3a, pspsc3b, pspsc2, &
                       fspgl_proc, ldscders, ldvorgp, lddivgp, lduvder, &
                       kproma, kvsetuv, kvsetsc, kresol, kvsetsc3a, kvsetsc3b, kvsetsc2, &
                       pgp, pgpuv, pgp3a, pgp3b, pgp2)
  use parkind1, only: jpim, jprb
  implicit none
  real(jprb), intent(inout), optional, dimension(:, :) :: pspvor, pspdiv, pspscalar, pspsc2
  real(jprb), intent(inout), optional, dimension(:, :, :) :: pspsc3a, pspsc3b
  external :: fspgl_proc
  optional :: fspgl_proc
  logical, intent(in), optional :: ldscders, ldvorgp, lddivgp, lduvder
  integer(jpim), intent(in), optional :: kproma, kresol
  integer(jpim), intent(in), optional, dimension(:) :: kvsetuv, kvsetsc, kvsetsc3a, kvsetsc3b, &
                                                       kvsetsc2
  real(jprb), intent(in), optional, dimension(:, :, :) :: pgp, pgp2
  real(jprb), intent(in), optional, dimension(:, :, :, :) :: pgpuv, pgp3a, pgp3b
  block
    use ectrans_errors
    use ectrans_transform
    call enter('INV_TRANSAD')
    call transform(inverse_adjoint, kresol, kproma, pspvor, pspdiv, pspscalar, pspsc3a, pspsc3b, &
                   pspsc2, kvsetuv, kvsetsc, kvsetsc3a, kvsetsc3b, kvsetsc2, pgp, pgpuv, pgp3a, &
                   pgp3b, pgp2, ldscders, ldvorgp, lddivgp, lduvder)
  end block
end subroutine

subroutine dir_transad(pspvor, pspdiv, pspscalar, pspsc3a, pspsc3b, pspsc2, &
                       kproma, kvsetuv, kvsetsc, kresol, kvsetsc3a, kvsetsc3b, kvsetsc2, &
                       pgp, pgpuv, pgp3a, pgp3b, pgp2)
  use parkind1, only: jpim, jprb
  implicit none
  real(jprb), intent(inout), optional, dimension(:, :) :: pspvor, pspdiv, pspscalar, pspsc2
  real(jprb), intent(inout), optional, dimension(:, :, :) :: pspsc3a, pspsc3b
  integer(jpim), intent(in), optional :: kproma, kresol
  integer(jpim), intent(in), optional, dimension(:) :: kvsetuv, kvsetsc, kvsetsc3a, kvsetsc3b, &
                                                       kvsetsc2
  real(jprb), intent(inout), optional, dimension(:, :, :) :: pgp, pgp2
  real(jprb), intent(inout), optional, dimension(:, :, :, :) :: pgpuv, pgp3a, pgp3b
  block
    use ectrans_errors
    use ectrans_transform
    call enter('DIR_TRANSAD')
    call transform(direct_adjoint, kresol, kproma, pspvor, pspdiv, pspscalar, pspsc3a, pspsc3b, &
                   pspsc2, kvsetuv, kvsetsc, kvsetsc3a, kvsetsc3b, kvsetsc2, pgp, pgpuv, pgp3a, &
                   pgp3b, pgp2)
  end block
end subroutine
