! Grids and options, and what follows from them without a plan.
module sagitta_problem
  use sagitta_c_interface
  implicit none
  private
  public :: sagitta_grid, sagitta_window, sagitta_options, c_grid_of, c_options_of
  public :: sagitta_zigzag, sagitta_rings, sagitta_locations, sagitta_legendre, sagitta_layouts

  ! Each list has a spare entry, since an empty array has no address.
  type :: sagitta_grid
    private
    character(kind=c_char), allocatable :: name(:)
    integer :: latitudes = sagitta_gaussian
    integer(c_int64_t), allocatable :: ring_points(:)
    type(sagitta_ring), allocatable :: ring_list(:)
    real(c_double), allocatable :: window(:)
  end type

  ! sagitta_grid('O1280'), sagitta_grid(ring_points [, latitudes]) or sagitta_grid(ring_list).
  interface sagitta_grid
    module procedure grid_by_name, grid_by_rings, grid_by_list
  end interface

  ! Zero stands for the default, but in max_order, where -1 keeps all orders.
  type :: sagitta_options
    integer :: route = 0, anchor_form = 0, ring_limit = 0, exchange = 0, threads = 0, block = 0
    integer(c_int64_t) :: memory_budget = 0, message_limit = 0
    real(c_double) :: radius = 0
    integer :: field_sets = 0, expected_fields = 0, batch_fields = 0, fft = 0
    logical :: spread_fields = .false., lazy = .false., keep_small_orders = .false.
    logical :: allow_aliasing = .false.
    integer :: max_order = -1, spin = 0
  end type

contains

  type(sagitta_grid) function grid_by_name(name) result(grid)
    character(*), intent(in) :: name
    allocate (grid%name(len_trim(name) + 1))
    grid%name = transfer(trim(name)//c_null_char, grid%name)
  end function

  type(sagitta_grid) function grid_by_rings(ring_points, latitudes) result(grid)
    integer, intent(in) :: ring_points(:)
    integer, intent(in), optional :: latitudes
    allocate (grid%ring_points, source=int([ring_points, 0], c_int64_t))
    if (present(latitudes)) grid%latitudes = latitudes
  end function

  type(sagitta_grid) function grid_by_list(ring_list) result(grid)
    type(sagitta_ring), intent(in) :: ring_list(:)
    allocate (grid%ring_list, source=[ring_list, sagitta_ring()])
  end function

  ! A regular grid from its north-western corner, with its edges. Angles are in degrees.
  type(sagitta_grid) function sagitta_window(step, north, west, south, east) result(grid)
    real(c_double), intent(in) :: step, north, west, south, east
    allocate (grid%window, source=[step, north, west, south, east])
  end function

  ! It points into `grid`.
  type(c_grid) function c_grid_of(grid) result(rings)
    type(sagitta_grid), intent(in), target :: grid
    rings = c_grid()
    if (allocated(grid%name)) then
      rings%name = c_loc(grid%name)
    else if (allocated(grid%ring_points)) then
      rings = c_grid(c_null_ptr, grid%latitudes, size(grid%ring_points) - 1, &
                     c_loc(grid%ring_points))
    else if (allocated(grid%ring_list)) then
      rings%rings = size(grid%ring_list) - 1
      rings%ring_list = c_loc(grid%ring_list)
    else if (allocated(grid%window)) then
      rings%window = c_loc(grid%window)
    end if
  end function

  type(c_options) function c_options_of(options) result(choices)
    type(sagitta_options), intent(in), optional :: options
    choices = c_options()
    if (.not. present(options)) return
    choices = c_options(options%route, options%anchor_form, options%ring_limit, &
                        options%exchange, options%threads, options%block, &
                        options%memory_budget, options%message_limit, options%radius, &
                        options%field_sets, options%expected_fields, options%batch_fields, &
                        fft=options%fft, spread_fields=merge(1, 0, options%spread_fields), &
                        lazy=merge(1, 0, options%lazy), &
                        keep_small_orders=merge(1, 0, options%keep_small_orders), &
                        allow_aliasing=merge(1, 0, options%allow_aliasing), &
                        has_max_order=1, max_order=options%max_order, spin=options%spin)
  end function

  ! ecTrans's orders for a rank, which counts from 0. There are none for a rank out of range.
  function sagitta_zigzag(truncation, rank, ranks) result(list)
    integer, intent(in) :: truncation, rank, ranks
    integer, allocatable :: list(:)
    integer(c_int64_t) :: room(max(truncation, 0)/max(ranks, 1) + 1), count
    if (sagitta_zigzag_orders(int(truncation, c_int64_t), rank, ranks, room, count) /= 0) count = 0
    list = int(room(:count))
  end function

  ! 0 for a grid that is none.
  integer function ring_count(grid)
    type(sagitta_grid), intent(in), target :: grid
    type(sagitta_ring) :: none(1)
    integer(c_int64_t) :: count
    if (sagitta_grid_rings(c_grid_of(grid), 0_c_int64_t, none, 0_c_int64_t, count) /= 0) count = 0
    ring_count = int(count)
  end function

  subroutine sagitta_rings(grid, truncation, rings, status)
    type(sagitta_grid), intent(in), target :: grid
    integer, intent(in) :: truncation
    type(sagitta_ring), allocatable, intent(out) :: rings(:)
    integer, intent(out) :: status
    integer(c_int64_t) :: count
    allocate (rings(ring_count(grid)))
    status = sagitta_grid_rings(c_grid_of(grid), int(truncation, c_int64_t), rings, &
                                size(rings, kind=c_int64_t), count)
  end subroutine

  subroutine sagitta_locations(grid, locations, status)
    type(sagitta_grid), intent(in), target :: grid
    type(sagitta_location), allocatable, intent(out) :: locations(:)
    integer, intent(out) :: status
    type(sagitta_location) :: none(1)
    integer(c_int64_t) :: count
    if (sagitta_grid_locations(c_grid_of(grid), none, 0_c_int64_t, count) /= 0) count = 0
    allocate (locations(count))
    status = sagitta_grid_locations(c_grid_of(grid), locations, size(locations, kind=c_int64_t), &
                                    count)
  end subroutine

  subroutine sagitta_legendre(grid, order, degree, values, status)
    type(sagitta_grid), intent(in), target :: grid
    integer, intent(in) :: order, degree
    real(c_double), allocatable, intent(out) :: values(:, :)  ! (rings, order:degree)
    integer, intent(out) :: status
    ! If that fails, the call names the cause.
    allocate (values(ring_count(grid), order:degree), stat=status)
    if (status /= 0) allocate (values(0, 0))
    status = sagitta_legendre_values(c_grid_of(grid), int(order, c_int64_t), &
                                     int(degree, c_int64_t), values, size(values, kind=c_int64_t))
  end subroutine

  ! `real_bytes` is the precision of the plan that it describes: 8, or 4.
  subroutine sagitta_layouts(grid, truncation, ranks, order_ranks, point_runs, status, options, &
                             real_bytes)
    type(sagitta_grid), intent(in), target :: grid
    integer, intent(in) :: truncation, ranks
    integer, allocatable, intent(out) :: order_ranks(:)  ! (0:truncation)
    integer(c_int64_t), allocatable, intent(out) :: point_runs(:, :)  ! (2, 0:ranks - 1)
    integer, intent(out) :: status
    type(sagitta_options), intent(in), optional :: options
    integer, intent(in), optional :: real_bytes
    integer :: precision
    precision = 8
    if (present(real_bytes)) precision = real_bytes
    allocate (order_ranks(0:max(truncation, 0)), source=0)
    allocate (point_runs(2, 0:max(ranks, 1) - 1), source=0_c_int64_t)
    status = sagitta_plan_layouts(precision, c_grid_of(grid), int(truncation, c_int64_t), ranks, &
                                  c_options_of(options), order_ranks, point_runs)
    point_runs(1, :) = point_runs(1, :) + 1
  end subroutine

end module
