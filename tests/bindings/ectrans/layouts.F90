! A resolution as a host sees it, and the check of every key of TRANS_INQ.
module layouts
  use ledger
  use parkind1, only: jprb, jprd
  implicit none
  private
  public :: inquire_grid, inquire_spectra, check_legendre, whole_field, fill_field

#include "trans_inq.h"
#include "trans_pnm.h"

  integer, public :: wave_sets = 1, level_sets = 1, level_set = 1, bands, most_columns, &
                     columns(1000)

  type, public :: layout
    integer :: number, t, reals, points, all_points
    integer, allocatable :: rings(:), orders(:)
    integer, allocatable :: places(:)  ! of each of this rank's points in the whole grid
  end type

contains

  ! The cuts may differ from ecTrans's, so these keys are checked against each other.
  subroutine inquire_grid(one, is_split)
    type(layout), intent(inout) :: one
    logical, intent(in) :: is_split
    integer, dimension(bands + 1) :: first_rings, last_rings, first_rows, last_rows
    integer, dimension(size(one%rings) + bands, most_columns + 1) :: starts, lengths
    integer :: counts(bands, most_columns), ring_rows(size(one%rings)), sharers(size(one%rings))
    integer :: most, band, column, ring_offset, row_offset, b, c, ring, row, j, next
    real :: wests(most_columns), easts(most_columns)  ! in turns
    logical :: is_shared(size(one%rings))
    call trans_inq(kresol=one%number, kgptot=one%points, kgptotg=one%all_points, kgptotmx=most, &
                   kgptotl=counts, kmy_region_ns=band, kmy_region_ew=column, kfrstlat=first_rings, &
                   klstlat=last_rings, ldsplitlat=is_shared, ksta=starts, konl=lengths, &
                   kptrfrstlat=first_rows, kptrlstlat=last_rows, kptrlat=ring_rows, &
                   kfrstloff=ring_offset, kptrfloff=row_offset)
    call note('KGPTOTG and the region', [one%all_points, band, column])
    if (is_split) then
      call expect(most <= one%all_points/ranks + 2, 'the ranks have equally many points')
    end if
    call expect(one%points == counts(band, column) .and. most == maxval(counts), 'KGPTOT, KGPTOTMX')
    call expect(ring_offset == first_rings(band) - 1, 'KFRSTLOFF')
    call expect(row_offset == first_rows(band) - 1, 'KPTRFLOFF')

    one%places = [integer ::]
    sharers = 0
    row = 0
    next = 1
    do b = 1, bands
      call expect(first_rows(b) == row + 1, 'KPTRFRSTLAT')
      wests = 1
      easts = 0
      do ring = first_rings(b), last_rings(b)
        row = row + 1
        sharers(ring) = sharers(ring) + 1
        if (sharers(ring) == 1) call expect(ring_rows(ring) == row, 'KPTRLAT')
        do c = 1, columns(b)
          if (lengths(row, c) == 0) cycle
          call expect(sum(one%rings(:ring - 1)) + starts(row, c) == next, 'KSTA')
          if (b == band .and. c == column) then
            one%places = [one%places, (next + j, j=0, lengths(row, c) - 1)]
          end if
          next = next + lengths(row, c)
          wests(c) = min(wests(c), real(starts(row, c) - 1)/one%rings(ring))
          easts(c) = max(easts(c), real(starts(row, c) + lengths(row, c) - 2)/one%rings(ring))
        end do
      end do
      call expect(all(easts(:columns(b) - 1) <= wests(2:columns(b)) + 1e-5), &
                  'columns lie side by side')
      call expect(last_rows(b) == row, 'KPTRLSTLAT')
      call expect(all(counts(b, :columns(b)) == sum(lengths(first_rows(b):row, :columns(b)), 1)), &
                  'KONL')
    end do
    call expect(next == one%all_points + 1, 'the runs cover the grid')
    call expect(all(is_shared .eqv. sharers > 1) .and. (is_split .or. all(sharers == 1)), &
                'LDSPLITLAT')
  end subroutine

  subroutine inquire_spectra(one)
    type(layout), intent(inout) :: one
    integer :: n(10), lists(0:(one%t + 1)*(one%t + 2) + wave_sets + 1, 8), k
    logical :: is_limited
    lists = -7
    call trans_inq(kresol=one%number, ksmax=n(1), kspec=n(2), kspec2=n(3), kspec2g=n(4), &
                   kspec2mx=n(5), knump=n(6), kprtrw=n(7), kmysetw=n(8), kmysetv=n(9), &
                   kdef_resol=n(10), ldlam=is_limited, kmyms=lists(:, 1), kasm0=lists(:, 2), &
                   knvalue=lists(:, 3), kumpp=lists(:, 4), kallms=lists(:, 5), kptrms=lists(:, 6), &
                   kpossp=lists(:, 7), kdim0g=lists(:, 8))
    call note('spectral counts', [n, merge(1, 0, is_limited)])
    do k = 1, 8
      call note('spectral list '//achar(48 + k), lists(:, k))
    end do
    one%reals = n(3)
    one%orders = lists(:n(6) - 1, 1)
  end subroutine

  subroutine check_legendre(one, has_table)
    type(layout), intent(in) :: one
    logical, intent(in) :: has_table
    integer :: r, n(2), k
    integer :: highest(size(one%rings) + 1), kept(0:one%t + 1), befores(0:one%t + 1)
    integer :: counts(wave_sets), firsts(wave_sets)
    real(jprd) :: sines(size(one%rings) + 1)
    real(jprb) :: weights(size(one%rings) + 1), inverses(-1:one%t + 3)
    real(jprb), allocatable :: table(:, :)
    r = size(one%rings)
    highest = -7
    kept = -7
    sines = untouched
    weights = untouched
    inverses = untouched
    call trans_inq(kresol=one%number, knmeng=highest, kdglu=kept, pmu=sines, pgw=weights, &
                   plapin=inverses, klei3=n(1), kspolegl=n(2), kpms=befores, kultpp=counts, &
                   kptrls=firsts)
    call note('KNMENG', highest)
    call note('KDGLU', kept)
    call note('PMU', real(sines, jprb))
    call note('PGW', weights)
    call note('PLAPIN', inverses)
    call note('KLEI3, KSPOLEGL, KPMS', [n, befores(one%orders)])
    call expect(sum(counts) == r .and. all(firsts == [(1 + sum(counts(:k - 1)), k=1, wave_sets)] &
                                           .or. counts == 0), 'KULTPP, KPTRLS')
    if (has_table) then
      allocate (table(n(1), n(2)), source=untouched)
      call trans_inq(kresol=one%number, prpnm=table)
      call note('PRPNM', pack(table(:r/2, :), .true.))
      deallocate (table)
    end if
    do k = 1, size(one%orders), 3
      allocate (table(n(1), one%t + 3 - one%orders(k)), source=untouched)
      call trans_pnm(one%number, one%orders(k), table)
      call note('TRANS_PNM', pack(table(:, :size(table, 2) - 1), .true.))
      table = reshape(spread(untouched, 1, size(table)), [size(table, 2), n(1)])
      call trans_pnm(km=one%orders(k), prpnm=table, ldtranspose=.true., ldcheap=.false.)
      call note('TRANS_PNM, transposed', pack(table(:size(table, 1) - 1, :), .true.))
      deallocate (table)
    end do
  end subroutine

  ! By global point, from a field (point in a block, block).
  function whole_field(one, field, proma) result(whole)
    type(layout), intent(in) :: one
    real(jprb), intent(in) :: field(:, :)
    integer, intent(in) :: proma
    real(jprb) :: whole(one%all_points), own(proma*size(field, 2))
    own = pack(field(:proma, :), .true.)
    whole = 0
    whole(one%places) = own(:one%points)
    whole = sum_over_ranks(whole)
    call expect(all(field(proma + 1:, :) == untouched) .and. &
                all(own(one%points + 1:) == untouched), 'nothing is written beyond the points')
  end function

  subroutine fill_field(one, field, proma, seed)
    type(layout), intent(in) :: one
    real(jprb), intent(inout) :: field(:, :)
    integer, intent(in) :: proma, seed
    field(:proma, :) = reshape(noise(seed, one%places), [proma, size(field, 2)], [untouched])
  end subroutine

end module
