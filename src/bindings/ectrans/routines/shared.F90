! The routines that both precisions share in ecTrans 1.7.
!
! In every file of this folder, a routine's text up to its `block` is also its interface header.

#if DIALECT >= 13
subroutine setup_trans0(kout, kerr, kprintlev, kmax_resol, kpromatr, kprgpns, kprgpew, kprtrw, &
                        kcombflen, ldmpoff, ldsync_trans, ktrans_sync_level, ldeq_regions, &
                        k_regions_ns, k_regions_ew, k_regions, prad, ldalloperm, kopt_memory_tr)
#else
subroutine setup_trans0(kout, kerr, kprintlev, kmax_resol, kpromatr, kprgpns, kprgpew, kprtrw, &
                        kcombflen, ldmpoff, ldsync_trans, ktrans_sync_level, ldeq_regions, &
                        k_regions_ns, k_regions_ew, k_regions, prad, ldalloperm)
#endif
  use parkind1, only: jpim, jprb
  implicit none
  integer(jpim), intent(in), optional :: kout, kerr, kprintlev, kmax_resol, kpromatr, kprgpns, &
                                         kprgpew, kprtrw, kcombflen, ktrans_sync_level
  logical, intent(in), optional :: ldmpoff, ldsync_trans, ldeq_regions, ldalloperm
  integer(jpim), intent(out), optional :: k_regions_ns, k_regions_ew, k_regions(:)
  real(jprb), intent(in), optional :: prad
#if DIALECT >= 13
  integer(jpim), intent(in), optional :: kopt_memory_tr
#endif
  block
    use, intrinsic :: iso_fortran_env, only: error_unit
    use ectrans_answers
    use ectrans_errors
    use ectrans_ranks
    integer :: counts(3)
    call enter('SETUP_TRANS0')
    message_unit = error_unit
    if (present(kerr)) message_unit = kerr
    counts = 1
    if (present(kprgpns)) counts(1) = kprgpns
    if (present(kprgpew)) counts(2) = kprgpew
    if (present(kprtrw)) counts(3) = kprtrw
    call set_up_ranks(counts(1), counts(2), counts(3), is_true(ldeq_regions), &
                      .not. is_true(ldmpoff))
    if (present(prad)) present_ranks%radius = prad
    if (.not. present_ranks%radius > 0) call refuse('PRAD must be positive')
    call give(size(present_ranks%columns), k_regions_ns)
    call give(maxval(present_ranks%columns), k_regions_ew)
    call give(present_ranks%columns, 'K_REGIONS', k_regions)
  end block
end subroutine

subroutine get_current(kresol, ldlam)
  use parkind1, only: jpim
  implicit none
  integer(jpim), intent(out), optional :: kresol
  logical, intent(out), optional :: ldlam
  block
    use ectrans_resolutions, only: current
    if (present(kresol)) kresol = current
    if (present(ldlam)) ldlam = .false.
  end block
end subroutine

#if DIALECT >= 13
subroutine ini_spec_dist(ksmax, ktmax, kprtrw, kmysetw, kasm0, kspolegl, kprocm, kumpp, kspec, &
                         kspec2, kspec2mx, kpossp, kmyms, kptrms, kallms)
#else
subroutine ini_spec_dist(ksmax, ktmax, kprtrw, kmysetw, kasm0, kspolegl, kprocm, kumpp, kspec, &
                         kspec2, kspec2mx, kpossp, kmyms)
#endif
  use parkind1, only: jpim
  implicit none
  integer(jpim), intent(in) :: ksmax, ktmax, kprtrw, kmysetw
  integer(jpim), intent(out), optional :: kspolegl, kspec, kspec2, kspec2mx
  integer(jpim), intent(out), optional :: kasm0(0:ksmax), kprocm(0:ksmax), kumpp(kprtrw), &
                                          kpossp(kprtrw + 1), kmyms(ksmax + 1)
#if DIALECT >= 13
  integer(jpim), intent(out), optional :: kptrms(kprtrw), kallms(ksmax + 1)
#endif
  block
    use ectrans_answers
    use ectrans_errors
    use ectrans_wave_sets
    type(wave_tables) :: waves
    integer, allocatable :: orders(:)
    call enter('INI_SPEC_DIST')
    call require_within('KPRTRW', [kprtrw], 1, 10**7)
    call require_within('KMYSETW', [kmysetw], 1, kprtrw)
    waves = wave_tables(ksmax, kprtrw)
    orders = waves%orders_of(kmysetw)
    call give(sum(ktmax + 2 - orders), kspolegl)
    call give(sum(ksmax + 1 - orders), kspec)
    call give(2*sum(ksmax + 1 - orders), kspec2)
    call give(maxval(waves%real_counts()), kspec2mx)
    if (present(kasm0)) kasm0 = waves%local_reals(kmysetw)
    if (present(kprocm)) kprocm = waves%order_sets
    if (present(kumpp)) kumpp = waves%order_counts()
    if (present(kpossp)) kpossp = waves%first_reals
    if (present(kmyms)) kmyms(:size(orders)) = orders
#if DIALECT >= 13
    if (present(kptrms)) kptrms = waves%first_orders(:kprtrw)
    if (present(kallms)) kallms = waves%orders
#endif
  end block
end subroutine
