! The resolutions that SETUP_TRANS has made, and their plans.
module ectrans_resolutions
  use, intrinsic :: iso_fortran_env, only: int64
  use ectrans_errors
  use ectrans_ranks, only: process_grid
  use ectrans_regions, only: grid_partition
  use ectrans_wave_sets, only: wave_tables
  use mpi_f08, only: mpi_comm
  use sagitta
  implicit none
  private
  public :: add_resolution, resolution_of, release, release_all, live_resolutions

  ! That of the host's last call.
  integer, public, protected :: current = 0

  type, public :: resolution
    type(process_grid) :: ranks
    type(mpi_comm) :: comm
    type(sagitta_grid) :: grid
    type(sagitta_ring), allocatable :: rings(:)
    type(wave_tables) :: waves
    integer :: legendre_truncation  ! KTMAX
    type(grid_partition) :: partition
    integer, allocatable :: orders(:)
    integer(int64), allocatable :: runs(:, :)
    integer :: reals = 0, points = 0  ! of a field on this rank
    ! Each is made when it is first needed.
    type(sagitta_plan), allocatable :: double
    type(sagitta_float_plan), allocatable :: single
  contains
    procedure :: describe, cut_grid, require_partition, make_double, make_single, free, rings_with
  end type

  type :: slot
    type(resolution), pointer :: held => null()
  end type

  type(slot), allocatable :: slots(:)

contains

  ! All but the grid's partition.
  subroutine describe(one, ranks, truncation, ring_points)
    class(resolution), intent(inout) :: one
    type(process_grid), intent(in) :: ranks
    integer, intent(in) :: truncation, ring_points(:)
    integer :: status
    one%ranks = ranks
    one%comm = ranks%comm()
    one%waves = wave_tables(truncation, ranks%wave_sets)
    one%legendre_truncation = truncation
    one%orders = one%waves%orders_of(ranks%wave_set)
    one%reals = 2*sum(truncation + 1 - one%orders)
    one%grid = sagitta_grid(ring_points)
    call sagitta_rings(one%grid, truncation, one%rings, status)
    call require_success(status)
    if (sum(one%rings%points) > huge(1)) call refuse('KLOEN has more points than 32 bits can count')
  end subroutine

  subroutine cut_grid(one, may_split)
    class(resolution), intent(inout) :: one
    logical, intent(in) :: may_split
    one%partition = grid_partition(int(one%rings%points), one%ranks%columns, may_split)
    one%runs = one%partition%runs_of(int(one%rings%points), one%ranks%band, one%ranks%column)
    one%points = int(sum(one%runs(2, :)))
  end subroutine

  subroutine require_partition(one)
    class(resolution), intent(in) :: one
    if (.not. allocated(one%runs)) then
      call refuse('LDSPSETUPONLY has left this resolution without a grid')
    end if
  end subroutine

  ! How many northern rings keep the order. They are those next to the equator.
  elemental integer function rings_with(one, order)
    class(resolution), intent(in) :: one
    integer, intent(in) :: order
    rings_with = count(one%rings(:(size(one%rings) + 1)/2)%ifs_highest_order >= order)
  end function

  ! A callback may come with any call, and expects every order that ecTrans keeps.
  type(sagitta_options) function options_of(one, is_lazy) result(options)
    type(resolution), intent(in) :: one
    logical, intent(in) :: is_lazy
    if (one%ranks%size > 1 .and. .not. one%ranks%has_messages) then
      call refuse('LDMPOFF is set, and the resolution has '//text(one%ranks%size)//' ranks')
    end if
    options = sagitta_options(ring_limit=sagitta_ring_limit_ifs, radius=one%ranks%radius, &
                              field_sets=one%ranks%level_sets, spread_fields=.true., lazy=is_lazy, &
                              keep_small_orders=.true., allow_aliasing=.true.)
  end function

  ! Both are collective. A lazy plan builds its tables only if it is asked for a transform.

  subroutine make_double(one, is_lazy)
    class(resolution), intent(inout) :: one
    logical, intent(in) :: is_lazy
    integer :: status
    if (allocated(one%double)) return
    allocate (one%double)
    call one%double%create(one%grid, one%waves%truncation, one%comm, status, &
                           options_of(one, is_lazy), one%orders, one%runs)
    call require_success(status)
  end subroutine

  subroutine make_single(one, is_lazy)
    class(resolution), intent(inout) :: one
    logical, intent(in) :: is_lazy
    integer :: status
    if (allocated(one%single)) return
    allocate (one%single)
    call one%single%create(one%grid, one%waves%truncation, one%comm, status, &
                           options_of(one, is_lazy), one%orders, one%runs)
    call require_success(status)
  end subroutine

  ! Hosts release their resolutions in any order, or on some ranks only.
  subroutine free(one)
    class(resolution), intent(inout) :: one
    integer :: statuses(2)
    statuses = sagitta_success
    if (allocated(one%double)) call one%double%free(statuses(1), alone=.true.)
    if (allocated(one%single)) call one%single%free(statuses(2), alone=.true.)
    call require_success(maxval(statuses))
  end subroutine

  ! An empty one, with the lowest free number. It becomes the current one.
  function add_resolution() result(one)
    type(resolution), pointer :: one
    if (.not. allocated(slots)) allocate (slots(0))
    do current = 1, size(slots)
      if (.not. associated(slots(current)%held)) exit
    end do
    if (current > size(slots)) slots = [slots, slot()]
    allocate (one)
    slots(current)%held => one
  end function

  logical function is_live(number)
    integer, intent(in) :: number
    is_live = allocated(slots)
    if (is_live) is_live = number >= 1 .and. number <= size(slots)
    if (is_live) is_live = associated(slots(number)%held)
  end function

  ! Without a number it is the first, and not the latest.
  function resolution_of(number) result(one)
    integer, intent(in), optional :: number
    type(resolution), pointer :: one
    current = 1
    if (present(number)) current = number
    if (.not. is_live(current)) then
      call refuse('KRESOL is '//text(current)// &
                  ', which SETUP_TRANS has not made or has been released')
    end if
    one => slots(current)%held
  end function

  subroutine release(number)
    integer, intent(in) :: number
    integer :: other
    if (.not. is_live(number)) return
    call slots(number)%held%free()
    deallocate (slots(number)%held)
    current = findloc([(is_live(other), other=1, size(slots))], .true., 1)
  end subroutine

  subroutine release_all()
    integer :: number
    if (.not. allocated(slots)) return
    do number = 1, size(slots)
      call release(number)
    end do
  end subroutine

  integer function live_resolutions()
    integer :: number
    live_resolutions = 0
    if (allocated(slots)) live_resolutions = count([(is_live(number), number=1, size(slots))])
  end function

end module
