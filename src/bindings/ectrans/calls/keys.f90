! The keys of TRANS_INQ. One that takes long to find is found only if it is asked for.
module ectrans_keys
  use, intrinsic :: iso_fortran_env, only: int64, real64
  use ectrans_answers, only: give
  use ectrans_arrays, only: degree
  use ectrans_errors
  use ectrans_resolutions, only: resolution
  use parkind1, only: jprb
  use sagitta, only: sagitta_layouts, sagitta_legendre, sagitta_options, sagitta_ring_limit_ifs
  implicit none
  private
  public :: give_spectral_keys, give_grid_keys, give_fourier_keys, give_legendre_keys, give_legendre

contains

  subroutine give_spectral_keys(one, kspec, kspec2, kspec2g, kspec2mx, knump, kmyms, kasm0, &
                                knvalue, kumpp, kallms, kptrms, kpossp, kdim0g)
    type(resolution), intent(in) :: one
    integer, intent(out), optional :: kspec, kspec2, kspec2g, kspec2mx, knump
    integer, intent(inout), optional, dimension(:) :: kmyms, kasm0, knvalue, kumpp, kallms, &
                                                      kptrms, kpossp, kdim0g
    integer :: t, i, n
    t = one%waves%truncation
    call give(one%reals/2, kspec)
    call give(one%reals, kspec2)
    call give((t + 1)*(t + 2), kspec2g)
    call give(maxval(one%waves%real_counts()), kspec2mx)
    call give(size(one%orders), knump)
    call give(one%orders, 'KMYMS', kmyms)
    call give(one%waves%local_reals(one%ranks%wave_set), 'KASM0', kasm0)
    call give(one%waves%order_counts(), 'KUMPP', kumpp)
    call give(one%waves%orders, 'KALLMS', kallms)
    call give(one%waves%first_orders(:one%ranks%wave_sets), 'KPTRMS', kptrms)
    call give(one%waves%first_reals, 'KPOSSP', kpossp)
    call give(one%waves%order_reals, 'KDIM0G', kdim0g)
    if (present(knvalue)) then
      call give([((n, n, n=one%orders(i), t), i=1, size(one%orders))], 'KNVALUE', knvalue)
    end if
  end subroutine

  subroutine give_grid_keys(one, kgptot, kgptotg, kgptotmx, kgptotl, kfrstlat, klstlat, &
                            ldsplitlat, ksta, konl, kptrfrstlat, kptrlstlat, kptrlat, kfrstloff, &
                            kptrfloff)
    type(resolution), intent(in) :: one
    integer, intent(out), optional :: kgptot, kgptotg, kgptotmx, kfrstloff, kptrfloff
    integer, intent(inout), optional, dimension(:) :: kfrstlat, klstlat, kptrfrstlat, kptrlstlat, &
                                                      kptrlat
    integer, intent(inout), optional, dimension(:, :) :: kgptotl, ksta, konl
    logical, intent(inout), optional :: ldsplitlat(:)
    integer :: first_rows(size(one%rings)), bands(size(one%rings)), band, ring
    call give(one%points, kgptot)
    call give(int(sum(one%rings%points)), kgptotg)
    if (any([present(kgptotl), present(kfrstlat), present(klstlat), present(ldsplitlat), &
             present(ksta), present(konl), present(kptrfrstlat), present(kptrlstlat), &
             present(kptrlat)])) call one%require_partition()
    ! transi asks for these even after LDSPSETUPONLY.
    call give(0, kgptotmx)
    call give(0, kfrstloff)
    call give(0, kptrfloff)
    if (.not. allocated(one%runs)) return
    associate (cuts => one%partition)
      if (present(kgptotmx)) kgptotmx = maxval(cuts%point_counts())
      if (present(kgptotl)) call give(cuts%point_counts(), 'KGPTOTL', kgptotl)
      call give(cuts%first_rings, 'KFRSTLAT', kfrstlat)
      call give(cuts%last_rings, 'KLSTLAT', klstlat)
      call give(cuts%starts, 'KSTA', ksta)
      call give(cuts%lengths, 'KONL', konl)
      call give(cuts%first_rows, 'KPTRFRSTLAT', kptrfrstlat)
      call give(cuts%last_rows(), 'KPTRLSTLAT', kptrlstlat)
      call give(cuts%first_rings(one%ranks%band) - 1, kfrstloff)
      call give(cuts%first_rows(one%ranks%band) - 1, kptrfloff)
      bands = 0
      do band = size(cuts%first_rows), 1, -1
        do ring = cuts%first_rings(band), cuts%last_rings(band)
          bands(ring) = bands(ring) + 1
          first_rows(ring) = cuts%first_rows(band) + ring - cuts%first_rings(band)
        end do
      end do
    end associate
    call give(bands > 1, 'LDSPLITLAT', ldsplitlat)
    call give(first_rows, 'KPTRLAT', kptrlat)
  end subroutine

  ! The rings are those that the planner gives as many ranks as there are wave sets.
  subroutine give_fourier_keys(one, kultpp, kptrls, knmeng)
    type(resolution), intent(in) :: one
    integer, intent(inout), optional, dimension(:) :: kultpp, kptrls, knmeng
    integer, allocatable :: order_ranks(:)
    integer(int64), allocatable :: runs(:, :)
    type(sagitta_options) :: options
    integer(int64) :: before
    integer :: firsts(one%ranks%wave_sets + 1), set, ring, status
    call give(int(one%rings%ifs_highest_order), 'KNMENG', knmeng)
    if (.not. (present(kultpp) .or. present(kptrls))) return
    options = sagitta_options(ring_limit=sagitta_ring_limit_ifs, keep_small_orders=.true.)
    call sagitta_layouts(one%grid, one%waves%truncation, one%ranks%wave_sets, order_ranks, runs, &
                         status, options, storage_size(1.0_jprb)/8)
    call require_success(status)
    ring = 1
    before = 0
    do set = 1, one%ranks%wave_sets
      do while (before + 1 < runs(1, set - 1))
        before = before + one%rings(ring)%points
        ring = ring + 1
      end do
      firsts(set) = ring
    end do
    firsts(size(firsts)) = size(one%rings) + 1
    call give(firsts(2:) - firsts(:size(firsts) - 1), 'KULTPP', kultpp)
    call give(firsts(:size(firsts) - 1), 'KPTRLS', kptrls)
  end subroutine

  subroutine give_legendre_keys(one, pmu, pgw, kdglu, plapin, prpnm, klei3, kspolegl, kpms)
    type(resolution), intent(in) :: one
    real(real64), intent(inout), optional :: pmu(:)
    real(jprb), intent(inout), optional :: pgw(:), plapin(:), prpnm(:, :)
    integer, intent(inout), optional :: kdglu(:), kpms(:)
    integer, intent(out), optional :: klei3, kspolegl
    integer :: befores(0:one%waves%truncation), t, north, columns, i, n
    real(real64) :: inverses(-1:one%waves%truncation + 2)  ! of the Laplacian
    t = one%waves%truncation
    north = (size(one%rings) + 1)/2
    if (present(pmu)) call give(sin(one%rings%latitude*degree), 'PMU', pmu)
    call give(real(one%rings%weight, jprb), 'PGW', pgw)
    if (present(kdglu)) call give(one%rings_with([(n, n=0, t)]), 'KDGLU', kdglu)
    inverses = [0.0_real64, 0.0_real64, (-one%ranks%radius**2/n/(n + 1), n=1, t + 2)]
    call give(real(inverses, jprb), 'PLAPIN', plapin)
    call give(north + mod(north, 2), klei3)

    befores = 0
    columns = 0
    do i = 1, size(one%orders)
      befores(one%orders(i)) = columns
      columns = columns + one%legendre_truncation + 2 - one%orders(i)
    end do
    call give(columns, kspolegl)
    call give(befores, 'KPMS', kpms)
    if (.not. present(prpnm)) return
    call require_extent('PRPNM', shape(prpnm), [north, columns])
    do i = 1, size(one%orders)
      call give_legendre(one, one%orders(i), prpnm(:, befores(one%orders(i)) + 1:), .false.)
    end do
  end subroutine

  ! table(ring, j), or its transpose, has the degrees from the highest down, on the northern rings
  ! that keep the order. A ring that only makes their number even is zero.
  subroutine give_legendre(one, order, table, is_transposed)
    type(resolution), intent(in) :: one
    integer, intent(in) :: order
    real(jprb), intent(inout) :: table(:, :)
    logical, intent(in) :: is_transposed
    real(real64), allocatable :: values(:, :)
    integer :: north, first, top, columns, status
    north = (size(one%rings) + 1)/2
    first = north - one%rings_with(order) + 1
    top = one%legendre_truncation + 1
    columns = top + 1 - order
    call require_extent('PRPNM', shape(table), &
                        merge([columns, north], [north, columns], is_transposed))
    call sagitta_legendre(one%grid, order, top, values, status)
    call require_success(status)
    if (is_transposed) then
      table(:columns, first:north) = real(transpose(values(first:north, top:order:-1)), jprb)
      table(:columns, north + 1:min(north + mod(north, 2), size(table, 2))) = 0
    else
      table(first:north, :columns) = real(values(first:north, top:order:-1), jprb)
      table(north + 1:min(north + mod(north, 2), size(table, 1)), :columns) = 0
    end if
  end subroutine

end module
