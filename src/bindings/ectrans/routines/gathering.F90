! Between whole fields on their roots and every rank's part.

subroutine dist_grid(pgpg, kproma, kfdistg, kfrom, kresol, pgp, ksort)
  use parkind1, only: jpim, jprb
  implicit none
  real(jprb), intent(in), optional :: pgpg(:, :)
  integer(jpim), intent(in), optional :: kproma, kresol, ksort(:)
  integer(jpim), intent(in) :: kfdistg, kfrom(:)
  real(jprb), intent(inout) :: pgp(:, :, :)
  block
    use ectrans_errors, only: enter
    use ectrans_gathering
    call enter('DIST_GRID')
    call move_values(scatter, pgpg, kproma, kfdistg, kfrom, kresol, pgp, ksort)
  end block
end subroutine

subroutine gath_grid(pgpg, kproma, kfgathg, kto, kresol, pgp)
  use parkind1, only: jpim, jprb
  implicit none
  real(jprb), intent(inout), optional :: pgpg(:, :)
  integer(jpim), intent(in), optional :: kproma, kresol
  integer(jpim), intent(in) :: kfgathg, kto(:)
  real(jprb), intent(in) :: pgp(:, :, :)
  block
    use ectrans_errors, only: enter
    use ectrans_gathering
    call enter('GATH_GRID')
    call move_values(gather, pgpg, kproma, kfgathg, kto, kresol, pgp)
  end block
end subroutine

subroutine dist_grid_32(pgpg, kproma, kfdistg, kfrom, kresol, pgp)
  use parkind1, only: jpim, jprm
  implicit none
  real(jprm), intent(in), optional :: pgpg(:, :)
  integer(jpim), intent(in), optional :: kproma, kresol
  integer(jpim), intent(in) :: kfdistg, kfrom(:)
  real(jprm), intent(inout) :: pgp(:, :, :)
  block
    use ectrans_errors, only: enter
    use ectrans_gathering
    call enter('DIST_GRID_32')
    call move_singles(scatter, pgpg, kproma, kfdistg, kfrom, kresol, pgp)
  end block
end subroutine

subroutine gath_grid_32(pgpg, kproma, kfgathg, kto, kresol, pgp)
  use parkind1, only: jpim, jprm
  implicit none
  real(jprm), intent(inout), optional :: pgpg(:, :)
  integer(jpim), intent(in), optional :: kproma, kresol
  integer(jpim), intent(in) :: kfgathg, kto(:)
  real(jprm), intent(in) :: pgp(:, :, :)
  block
    use ectrans_errors, only: enter
    use ectrans_gathering
    call enter('GATH_GRID_32')
    call move_singles(gather, pgpg, kproma, kfgathg, kto, kresol, pgp)
  end block
end subroutine

subroutine dist_spec(pspecg, kfdistg, kfrom, kvset, kresol, pspec, ldim1_is_fld, ksmax, ksort)
  use parkind1, only: jpim, jprb
  implicit none
  real(jprb), intent(in), optional :: pspecg(:, :)
  integer(jpim), intent(in) :: kfdistg, kfrom(:)
  integer(jpim), intent(in), optional :: kvset(:), kresol, ksmax, ksort(:)
  real(jprb), intent(inout), optional :: pspec(:, :)
  logical, intent(in), optional :: ldim1_is_fld
  block
    use ectrans_errors, only: enter
    use ectrans_gathering
    call enter('DIST_SPEC')
    call move_spectra(scatter, pspecg, kfdistg, kfrom, kvset, kresol, pspec, ldim1_is_fld, ksmax, &
                      ksort)
  end block
end subroutine

subroutine gath_spec(pspecg, kfgathg, kto, kvset, kresol, pspec, ldim1_is_fld, ksmax, ldza0ip)
  use parkind1, only: jpim, jprb
  implicit none
  real(jprb), intent(inout), optional :: pspecg(:, :)
  integer(jpim), intent(in) :: kfgathg, kto(:)
  integer(jpim), intent(in), optional :: kvset(:), kresol, ksmax
  real(jprb), intent(in), optional :: pspec(:, :)
  logical, intent(in), optional :: ldim1_is_fld, ldza0ip
  block
    use ectrans_errors, only: enter
    use ectrans_gathering
    use ectrans_resolutions, only: resolution, resolution_of
    type(resolution), pointer :: one
    logical :: zeroes
    call enter('GATH_SPEC')
    one => resolution_of(kresol)
    zeroes = .true.
    if (present(ldza0ip)) zeroes = ldza0ip
    ! ecTrans 1.1 ignores it on one rank.
    if (DIALECT < 13 .and. one%ranks%size == 1) zeroes = .false.
    call move_spectra(gather, pspecg, kfgathg, kto, kvset, kresol, pspec, ldim1_is_fld, ksmax, &
                      zeroes_order_0=zeroes)
  end block
end subroutine
