! Norms, and the winds' coefficients.

#if DIALECT >= 17
subroutine specnorm(pnorm, pspec, kvset, kmaster, kresol, pmet)
  use parkind1, only: jpim, jprb
  implicit none
  real(jprb), intent(inout) :: pnorm(:)
#else
subroutine specnorm(pspec, kvset, kmaster, kresol, pmet, pnorm)
  use parkind1, only: jpim, jprb
  implicit none
  real(jprb), intent(inout), optional :: pnorm(:)
#endif
  real(jprb), intent(in), optional :: pspec(:, :), pmet(:)
  integer(jpim), intent(in), optional :: kvset(:), kmaster, kresol
  block
    use ectrans_errors, only: enter
    use ectrans_norms, only: spectral_norms
    call enter('SPECNORM')
    call spectral_norms(pspec, kvset, kmaster, kresol, pmet, pnorm)
  end block
end subroutine

subroutine gpnorm_trans(pgp, kfields, kproma, pave, pmin, pmax, ldave_only, kresol)
  use parkind1, only: jpim, jprb
  implicit none
  real(jprb), intent(in) :: pgp(:, :, :)
  integer(jpim), intent(in) :: kfields, kproma
  real(jprb), intent(inout) :: pave(:), pmin(:), pmax(:)
  logical, intent(in) :: ldave_only
  integer(jpim), intent(in), optional :: kresol
  block
    use ectrans_errors, only: enter
    use ectrans_norms, only: grid_norms
    call enter('GPNORM_TRANS')
    call grid_norms(pgp, kfields, kproma, kresol, pave, pmin, pmax, ldave_only)
  end block
end subroutine

#if DIALECT >= 17
subroutine gpnorm_transtl(pgp, kfields, kproma, pave, kresol)
  use parkind1, only: jpim, jprb
  implicit none
  real(jprb), intent(in) :: pgp(:, :, :)
  integer(jpim), intent(in) :: kfields, kproma
  real(jprb), intent(inout) :: pave(:)
  integer(jpim), intent(in), optional :: kresol
  block
    use ectrans_errors, only: enter
    use ectrans_norms, only: grid_norms
    call enter('GPNORM_TRANSTL')
    call grid_norms(pgp, kfields, kproma, kresol, pave)
  end block
end subroutine

subroutine gpnorm_transad(pgp, kfields, kproma, pave, kresol)
  use parkind1, only: jpim, jprb
  implicit none
  real(jprb), intent(inout) :: pgp(:, :, :), pave(:)
  integer(jpim), intent(in) :: kfields, kproma
  integer(jpim), intent(in), optional :: kresol
  block
    use ectrans_errors, only: enter
    use ectrans_norms, only: mean_adjoint
    call enter('GPNORM_TRANSAD')
    call mean_adjoint(pgp, kfields, kproma, kresol, pave)
  end block
end subroutine
#endif

subroutine vordiv_to_uv(pspvor, pspdiv, pspu, pspv, ksmax, kvsetuv)
  use parkind1, only: jpim, jprb
  implicit none
  real(jprb), intent(in) :: pspvor(:, :), pspdiv(:, :)
  real(jprb), intent(inout) :: pspu(:, :), pspv(:, :)
  integer(jpim), intent(in) :: ksmax
  integer(jpim), intent(in), optional :: kvsetuv(:)
  block
    use ectrans_errors
    use ectrans_ranks, only: present_ranks, process_grid
    use sagitta, only: sagitta_spectral_winds, sagitta_zigzag
    type(process_grid) :: ranks
    integer, allocatable :: orders(:)
    integer :: n(2), status
    call enter('VORDIV_TO_UV')
    if (allocated(present_ranks)) ranks = present_ranks
    call require_within('KSMAX', [ksmax], 0, 46339)
    orders = sagitta_zigzag(ksmax, ranks%wave_set - 1, ranks%wave_sets)
    n = [size(pspvor, 1), 2*sum(ksmax + 1 - orders)]
    if (present(kvsetuv)) then
      call require_within('KVSETUV', kvsetuv, 1, ranks%level_sets)
      n(1) = count(kvsetuv == ranks%level_set)
    end if
    if (n(1) == 0) return
    call require_extent('PSPVOR', shape(pspvor), n)
    call require_extent('PSPDIV', shape(pspdiv), n)
    call require_extent('PSPU', shape(pspu), n)
    call require_extent('PSPV', shape(pspv), n)
    call sagitta_spectral_winds(ksmax, orders, ranks%radius, pspvor(:n(1), :n(2)), &
                                pspdiv(:n(1), :n(2)), pspu(:n(1), :n(2)), pspv(:n(1), :n(2)), &
                                status)
    call require_success(status)
  end block
end subroutine
