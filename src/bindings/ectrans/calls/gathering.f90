! DIST_* and GATH_*, as sagitta's scatter and gather.
module ectrans_gathering
  use, intrinsic :: iso_fortran_env, only: real32
  use ectrans_arrays
  use ectrans_errors
  use ectrans_resolutions, only: resolution, resolution_of
  use parkind1, only: jprb
  implicit none
  private
  public :: move_spectra, move_values, move_singles

  integer, parameter, public :: scatter = 1, gather = 2
  character(*), parameter :: root_names(2) = ['KFROM', 'KTO  ']
  character(*), parameter :: count_names(2) = ['KFDISTG', 'KFGATHG']

contains

  ! From 0.
  function roots_of(one, way, fields, list) result(roots)
    type(resolution), intent(in) :: one
    integer, intent(in) :: way, fields, list(:)
    integer, allocatable :: roots(:)
    call require_within(count_names(way), [fields], 0, huge(1))
    call require_extent(trim(root_names(way)), shape(list), [fields])
    call require_within(trim(root_names(way)), list(:fields), 1, one%ranks%size)
    roots = list(:fields) - 1
  end function

  ! How many fields of the distributed array are in play. `slots` stays unallocated, and so an
  ! absent argument, without KSORT.
  integer function sort(held, ksort, slots) result(extent)
    integer, intent(in) :: held
    integer, intent(in), optional :: ksort(:)
    integer, allocatable, intent(out) :: slots(:)
    extent = held
    if (held == 0 .or. .not. present(ksort)) return
    call require_extent('KSORT', shape(ksort), [held])
    call require_within('KSORT', ksort(:held), 1, huge(1))
    slots = ksort(:held)
    extent = maxval(slots)
  end function

  ! With `zeroes_order_0`, gathered fields get no Im X(n,0).
  subroutine move_spectra(way, pspecg, fields, list, kvset, kresol, pspec, ldim1_is_fld, ksmax, &
                          ksort, zeroes_order_0)
    integer, intent(in) :: way, fields, list(:)
    real(jprb), target, optional :: pspecg(:, :), pspec(:, :)
    integer, intent(in), optional :: kvset(:), kresol, ksmax, ksort(:)
    logical, intent(in), optional :: ldim1_is_fld, zeroes_order_0
    type(resolution), pointer :: one
    type(resolution), target :: other
    type(plan_type) :: plan
    type(level_list) :: levels
    real(jprb), pointer :: whole(:, :), part(:, :)
    real(jprb), target :: none(0, 0)
    integer, allocatable :: roots(:), slots(:)
    integer :: t, status
    logical :: fields_last

    one => resolution_of(kresol)
    t = one%waves%truncation
    if (present(ksmax)) t = ksmax
    if (t /= one%waves%truncation) then
      ! Only its spectral side is used, so any grid will do.
      call other%describe(one%ranks, t, [1, 1])
      other%comm = one%comm
      one => other
    end if
    fields_last = .false.
    if (present(ldim1_is_fld)) fields_last = .not. ldim1_is_fld
    roots = roots_of(one, way, fields, list)
    if (present(kvset)) then
      call require_extent('KVSET', shape(kvset), [fields])
      levels = levels_of(one, 'KVSET', kvset(:fields), fields)
    else
      levels = levels_of(one, 'KVSET', count=fields)
    end if
    whole => spectral_part('PSPECG', pspecg, count(roots == one%ranks%rank - 1), (t + 1)*(t + 2), &
                           fields_last)
    part => spectral_part('PSPEC', pspec, sort(levels%held, ksort, slots), one%reals, fields_last)
    if (.not. associated(part)) part => none

    plan = plan_of(one)
    if (way == scatter) then
      call plan%scatter_spectral(whole, part, status=status, roots=roots, owners=levels%owners, &
                                 slots=slots, fields_last=fields_last)
    else
      call plan%gather_spectral(part, whole, status=status, roots=roots, owners=levels%owners, &
                                fields_last=fields_last)
    end if
    call require_success(status)
    call other%free()
    if (.not. (associated(whole) .and. is_true(zeroes_order_0))) return
    if (fields_last) then
      whole(2:2*(t + 1):2, :) = 0
    else
      whole(:, 2:2*(t + 1):2) = 0
    end if
  end subroutine

  subroutine move_values(way, pgpg, kproma, fields, list, kresol, pgp, ksort)
    integer, parameter :: wp = jprb
    type(plan_type) :: plan
    include 'move_values.inc'
  contains
    subroutine make_plan()
      plan = plan_of(one)
    end subroutine
  end subroutine

  subroutine move_singles(way, pgpg, kproma, fields, list, kresol, pgp, ksort)
    use sagitta, only: sagitta_float_plan
    integer, parameter :: wp = real32
    type(sagitta_float_plan) :: plan
    include 'move_values.inc'
  contains
    subroutine make_plan()
      call one%make_single(is_lazy=.true.)
      plan = one%single
    end subroutine
  end subroutine

end module
