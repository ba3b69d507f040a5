! Making and releasing resolutions. Arguments that only tune ecTrans are ignored.

#if DIALECT >= 17
subroutine setup_trans(ksmax, kdgl, kdlon, kloen, ldsplit, pstret, ktmax, kresol, pweight, &
                       ldgridonly, lduserpnm, ldkeeprpnm, lduseflt, ldspsetuponly, ldpnmonly, &
                       ldusefftw, ld_all_fftw, ldll, ldshiftll, cdio_legpol, cdlegpolfname, &
                       klegpolptr, klegpolptr_len)
#else
subroutine setup_trans(ksmax, kdgl, kdlon, kloen, ldsplit, pstret, ktmax, kresol, pweight, &
                       ldgridonly, lduserpnm, ldkeeprpnm, lduseflt, ldspsetuponly, ldpnmonly, &
                       ldusefftw, ldll, ldshiftll, cdio_legpol, cdlegpolfname, &
                       klegpolptr, klegpolptr_len)
#endif
  use, intrinsic :: iso_c_binding, only: c_ptr, c_size_t
#if DIALECT >= 17
  use parkind1, only: jpim, jprd
#else
  use parkind1, only: jpim, jprb
#endif
  implicit none
  integer(jpim), intent(in) :: ksmax, kdgl
  integer(jpim), intent(in), optional :: kdlon, kloen(:), ktmax
  integer(jpim), intent(out), optional :: kresol
  logical, intent(in), optional :: ldsplit, ldgridonly, lduserpnm, ldkeeprpnm, lduseflt, &
                                   ldspsetuponly, ldpnmonly, ldusefftw, ldll, ldshiftll
  character(*), intent(in), optional :: cdio_legpol, cdlegpolfname
  type(c_ptr), intent(in), optional :: klegpolptr
  integer(c_size_t), intent(in), optional :: klegpolptr_len
#if DIALECT >= 17
  real(jprd), intent(in), optional :: pstret, pweight(:)
  logical, intent(in), optional :: ld_all_fftw
#else
  real(jprb), intent(in), optional :: pstret, pweight(:)
#endif
  block
    use ectrans_arrays, only: plan_of, plan_type
    use ectrans_errors
    use ectrans_ranks, only: present_ranks
    use ectrans_resolutions
    type(resolution), pointer :: one
    type(plan_type) :: plan
    integer, allocatable :: ring_points(:)
    call enter('SETUP_TRANS')
    if (.not. allocated(present_ranks)) call refuse('SETUP_TRANS0 must come first')
    if (present(pstret)) then
      if (.not. abs(pstret - 1) <= 100*epsilon(pstret)) then
        call refuse('a PSTRET other than 1 is not supported')
      end if
    end if
    if (present(pweight)) call refuse('PWEIGHT is not supported')
    if (is_true(ldll)) call refuse('LDLL is not supported')
    if (is_true(ldshiftll)) call refuse('LDSHIFTLL is not supported')
    if (present(cdio_legpol)) then
      if (cdio_legpol /= '') call refuse('CDIO_LEGPOL is not supported')
    end if

    call require_within('KDGL', [kdgl], 1, 10**6)
    allocate (ring_points(kdgl), source=2*kdgl)
    if (present(kloen)) then
      call require_extent('KLOEN', shape(kloen), [kdgl])
      ring_points = kloen(:kdgl)
    else if (present(kdlon)) then
      ring_points = kdlon
    end if
    call require_within(merge('KLOEN', 'KDLON', present(kloen)), ring_points, 1, 10**6)

    one => add_resolution()
    if (present(kresol)) kresol = current
    call one%describe(present_ranks, merge(max(ksmax, 0), ksmax, is_true(ldgridonly)), ring_points)
    if (present(ktmax)) one%legendre_truncation = ktmax
    if (.not. is_true(ldspsetuponly)) call one%cut_grid(is_true(ldsplit))
    if (is_true(ldgridonly) .or. is_true(ldspsetuponly) .or. is_true(ldpnmonly)) return
    if (one%legendre_truncation /= ksmax) return
    if (one%ranks%size == 1 .or. one%ranks%has_messages) plan = plan_of(one, built=.true.)
  end block
end subroutine

subroutine trans_release(kresol)
  use parkind1, only: jpim
  implicit none
  integer(jpim), intent(in) :: kresol
  block
    use ectrans_errors, only: enter
    use ectrans_resolutions, only: release
    call enter('TRANS_RELEASE')
    call release(kresol)
  end block
end subroutine

subroutine trans_end(cdmode)
  implicit none
  character(5), intent(in), optional :: cdmode
  block
    use ectrans_errors
    use ectrans_ranks, only: present_ranks
    use ectrans_resolutions, only: release_all
    character(5) :: mode
    call enter('TRANS_END')
    mode = 'FINAL'
    if (present(cdmode)) mode = cdmode
    if (mode /= 'FINAL' .and. mode /= 'INTER') then
      call refuse('CDMODE must be FINAL or INTER, not '//mode)
    end if
    if (mode == 'INTER') return
    call release_all()
    if (allocated(present_ranks)) deallocate (present_ranks)
  end block
end subroutine
