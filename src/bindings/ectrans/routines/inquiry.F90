! What a host can ask about a resolution.

subroutine trans_inq(kresol, kspec, kspec2, kspec2g, kspec2mx, knump, &
                     kgptot, kgptotg, kgptotmx, kgptotl, &
                     kmyms, kasm0, kumpp, kpossp, kptrms, kallms, kdim0g, &
                     kfrstlat, klstlat, kfrstloff, kptrlat, kptrfrstlat, kptrlstlat, kptrfloff, &
                     ksta, konl, kultpp, kptrls, knmeng, &
                     kprtrw, kmysetw, kmysetv, kmy_region_ns, kmy_region_ew, ldsplitlat, &
                     ksmax, plapin, knvalue, kdef_resol, ldlam, &
                     pmu, pgw, prpnm, klei3, kspolegl, kpms, kdglu)
  use parkind1, only: jpim, jprb, jprd
  implicit none
  integer(jpim), intent(in), optional :: kresol
  integer(jpim), intent(out), optional :: kspec, kspec2, kspec2g, kspec2mx, knump, kgptot, &
                                          kgptotg, kgptotmx, kfrstloff, kptrfloff, kprtrw, &
                                          kmysetw, kmysetv, kmy_region_ns, kmy_region_ew, ksmax, &
                                          kdef_resol, klei3, kspolegl
  integer(jpim), intent(inout), optional, dimension(:) :: kmyms, kumpp, kpossp, kptrms, kallms, &
    kfrstlat, klstlat, kptrlat, kptrfrstlat, kptrlstlat, kultpp, kptrls, knmeng, knvalue
  integer(jpim), intent(inout), optional, dimension(0:) :: kasm0, kdim0g, kpms, kdglu
  integer(jpim), intent(inout), optional, dimension(:, :) :: kgptotl, ksta, konl
  logical, intent(inout), optional :: ldsplitlat(:)
  logical, intent(out), optional :: ldlam
  real(jprb), intent(inout), optional :: plapin(-1:), pgw(:), prpnm(:, :)
  real(jprd), intent(inout), optional :: pmu(:)
  block
    use ectrans_answers
    use ectrans_errors
    use ectrans_keys
    use ectrans_resolutions
    type(resolution), pointer :: one
    call enter('TRANS_INQ')
    one => resolution_of(kresol)
    call give(one%waves%truncation, ksmax)
    call give(live_resolutions(), kdef_resol)
    if (present(ldlam)) ldlam = .false.
    call give(one%ranks%wave_sets, kprtrw)
    call give(one%ranks%wave_set, kmysetw)
    call give(one%ranks%level_set, kmysetv)
    call give(one%ranks%band, kmy_region_ns)
    call give(one%ranks%column, kmy_region_ew)
    call give_spectral_keys(one, kspec, kspec2, kspec2g, kspec2mx, knump, kmyms, kasm0, knvalue, &
                            kumpp, kallms, kptrms, kpossp, kdim0g)
    call give_grid_keys(one, kgptot, kgptotg, kgptotmx, kgptotl, kfrstlat, klstlat, ldsplitlat, &
                        ksta, konl, kptrfrstlat, kptrlstlat, kptrlat, kfrstloff, kptrfloff)
    call give_fourier_keys(one, kultpp, kptrls, knmeng)
    call give_legendre_keys(one, pmu, pgw, kdglu, plapin, prpnm, klei3, kspolegl, kpms)
  end block
end subroutine

subroutine trans_pnm(kresol, km, prpnm, ldtranspose, ldcheap)
  use parkind1, only: jpim, jprb
  implicit none
  integer(jpim), intent(in), optional :: kresol
  integer(jpim), intent(in) :: km
  real(jprb), intent(inout) :: prpnm(:, :)
  logical, intent(in), optional :: ldtranspose, ldcheap
  block
    use ectrans_errors
    use ectrans_keys, only: give_legendre
    use ectrans_resolutions
    type(resolution), pointer :: one
    call enter('TRANS_PNM')
    ! Here alone, an absent KRESOL means the current one.
    if (present(kresol)) then
      one => resolution_of(kresol)
    else
      one => resolution_of(max(current, 1))
    end if
    call require_within('KM', [km], 0, min(one%waves%truncation, one%legendre_truncation + 1))
    call give_legendre(one, km, prpnm, is_true(ldtranspose))
  end block
end subroutine

#if DIALECT < 17
subroutine sugawc(kdglg, pmu, pw)
  use parkind1, only: jpim, jprd
  implicit none
  integer(jpim), intent(in) :: kdglg
  real(jprd), intent(inout) :: pmu(:), pw(:)
  block
    use ectrans_answers
    use ectrans_arrays, only: degree
    use ectrans_errors
    use sagitta, only: sagitta_grid, sagitta_ring, sagitta_rings
    type(sagitta_ring), allocatable :: rings(:)
    integer :: status
    call enter('SUGAWC')
    call require_within('KDGLG', [kdglg], 1, 10**6)
    call sagitta_rings(sagitta_grid(spread(1, 1, kdglg)), 0, rings, status)
    call require_success(status)
    call give(sin(rings%latitude*degree), 'PMU', pmu)
    call give(rings%weight, 'PW', pw)
  end block
end subroutine
#endif
