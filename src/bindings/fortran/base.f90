! What does not depend on the precision: making and freeing a plan, and its layout.
module sagitta_base
  use mpi_f08, only: mpi_comm, mpi_comm_self
  use sagitta_c_interface
  use sagitta_problem
  implicit none
  private
  public :: sagitta_any_plan, sagitta_message, is_set, keep_list
  public :: sagitta_fit, stopping_of, room_for_fits, fits_of

  ! How least squares have ended, for a scalar, a wind or a spin pair.
  type :: sagitta_fit
    real(c_double) :: residual = 0
    integer :: iterations = 0
    logical :: converged = .false.
  end type

  type, abstract :: sagitta_any_plan
    type(c_plan) :: handle
  contains
    procedure(precision_of), deferred, nopass :: real_bytes
    procedure, private :: create_mpi, create_mpi_f08, at_points_mpi, at_points_mpi_f08
    generic :: create => create_mpi, create_mpi_f08, at_points_mpi, at_points_mpi_f08
    procedure :: free, truncation, spectral_size, values_size, orders, point_runs
    procedure :: ring_points, latitudes, weights, is_nested
  end type

  abstract interface
    pure integer function precision_of()
    end function
  end interface

contains

  ! The cause of this thread's last failure.
  function sagitta_message() result(text)
    character(:), allocatable :: text
    character(kind=c_char), pointer :: letters(:)
    call c_f_pointer(sagitta_error_message(), letters, [strlen(sagitta_error_message())])
    allocate (character(size(letters)) :: text)
    text = transfer(letters, text)
  end function

  logical function is_set(flag)
    logical, intent(in), optional :: flag
    is_set = .false.
    if (present(flag)) is_set = flag
  end function

  ! With a spare entry, since an empty array has no address.
  subroutine keep_list(list, kept)
    integer, intent(in), optional :: list(:)
    integer(c_int), allocatable, intent(out) :: kept(:)
    if (present(list)) then
      kept = [list, 0]
    else
      kept = [0]
    end if
  end subroutine

  type(c_stopping) function stopping_of(tolerance, iterations) result(stopping)
    real(c_double), intent(in), optional :: tolerance
    integer, intent(in), optional :: iterations
    if (present(tolerance)) stopping%tolerance = tolerance
    if (present(iterations)) stopping%iterations = iterations
  end function

  subroutine room_for_fits(arrays, ends)
    type(c_group), intent(in) :: arrays
    type(c_fit), allocatable, intent(out) :: ends(:)
    allocate (ends(arrays%values(1)%fields + maxval(arrays%values(2:3)%fields)))
  end subroutine

  elemental type(sagitta_fit) function fits_of(ends)
    type(c_fit), intent(in) :: ends
    fits_of = sagitta_fit(ends%residual, ends%iterations, ends%converged /= 0)
  end function

  ! They point into `order_list`, which has a spare entry, since an empty array has no address.
  type(c_options) function choices_of(options, orders, order_list) result(choices)
    type(sagitta_options), intent(in), optional :: options
    integer, intent(in), optional :: orders(:)
    integer(c_int64_t), allocatable, target, intent(out) :: order_list(:)
    choices = c_options_of(options)
    if (.not. present(orders)) return
    order_list = int([orders, 0], c_int64_t)
    choices%has_orders = 1
    choices%order_count = size(orders)
    choices%orders = c_loc(order_list)
  end function

  ! Each column of `point_runs` is the first point of a run, counted from 1, and its length.
  subroutine create_mpi(plan, grid, truncation, comm, status, options, orders, point_runs)
    class(sagitta_any_plan), intent(inout) :: plan
    type(sagitta_grid), intent(in), target :: grid
    integer, intent(in) :: truncation, comm
    integer, intent(out) :: status
    type(sagitta_options), intent(in), optional :: options
    integer, intent(in), optional :: orders(:)
    integer(c_int64_t), intent(in), optional :: point_runs(:, :)
    type(c_options) :: choices
    ! Each has a spare entry, since an empty array has no address.
    integer(c_int64_t), allocatable, target :: order_list(:), runs(:)

    choices = choices_of(options, orders, order_list)
    if (present(point_runs)) then
      runs = [point_runs, 0_c_int64_t]
      runs(1::2) = runs(1::2) - 1
      choices%has_points = 1
      choices%run_count = merge(size(point_runs, 2), -1, size(point_runs, 1) == 2)
      choices%runs = c_loc(runs)
    end if
    if (comm == mpi_comm_self%mpi_val) then
      status = sagitta_plan_create_self(plan%handle, plan%real_bytes(), c_grid_of(grid), &
                                        int(truncation, c_int64_t), choices)
    else
      status = sagitta_plan_create_f(plan%handle, plan%real_bytes(), c_grid_of(grid), &
                                     int(truncation, c_int64_t), comm, choices)
    end if
  end subroutine

  subroutine create_mpi_f08(plan, grid, truncation, comm, status, options, orders, point_runs)
    class(sagitta_any_plan), intent(inout) :: plan
    type(sagitta_grid), intent(in) :: grid
    integer, intent(in) :: truncation
    type(mpi_comm), intent(in) :: comm
    integer, intent(out) :: status
    type(sagitta_options), intent(in), optional :: options
    integer, intent(in), optional :: orders(:)
    integer(c_int64_t), intent(in), optional :: point_runs(:, :)
    call create_mpi(plan, grid, truncation, comm%mpi_val, status, options, orders, point_runs)
  end subroutine

  ! A plan for synthesis at this rank's scattered points.
  subroutine at_points_mpi(plan, points, truncation, comm, status, options, orders, tolerance)
    class(sagitta_any_plan), intent(inout) :: plan
    type(sagitta_location), intent(in) :: points(:)
    integer, intent(in) :: truncation, comm
    integer, intent(out) :: status
    type(sagitta_options), intent(in), optional :: options
    integer, intent(in), optional :: orders(:)
    real(c_double), intent(in), optional :: tolerance
    integer(c_int64_t), allocatable, target :: order_list(:)
    type(c_options) :: choices
    real(c_double) :: bound
    bound = 0
    if (present(tolerance)) bound = tolerance
    choices = choices_of(options, orders, order_list)
    status = sagitta_point_plan_create_f(plan%handle, plan%real_bytes(), points, &
                                         size(points, kind=c_int64_t), int(truncation, c_int64_t), &
                                         comm, merge(1, 0, comm == mpi_comm_self%mpi_val), bound, &
                                         choices)
  end subroutine

  subroutine at_points_mpi_f08(plan, points, truncation, comm, status, options, orders, tolerance)
    class(sagitta_any_plan), intent(inout) :: plan
    type(sagitta_location), intent(in) :: points(:)
    integer, intent(in) :: truncation
    type(mpi_comm), intent(in) :: comm
    integer, intent(out) :: status
    type(sagitta_options), intent(in), optional :: options
    integer, intent(in), optional :: orders(:)
    real(c_double), intent(in), optional :: tolerance
    call at_points_mpi(plan, points, truncation, comm%mpi_val, status, options, orders, tolerance)
  end subroutine

  subroutine free(plan, status, alone)
    class(sagitta_any_plan), intent(inout) :: plan
    integer, intent(out) :: status
    logical, intent(in), optional :: alone
    if (is_set(alone)) then
      status = sagitta_plan_free_alone(plan%handle)
    else
      status = sagitta_plan_free(plan%handle)
    end if
  end subroutine

  ! Without a plan, every size is 0 and every list is empty.
  type(c_info) function info(plan)
    class(sagitta_any_plan), intent(in) :: plan
    if (sagitta_plan_info(plan%handle, info) /= sagitta_success) info = c_info()
  end function

  function integers(address, count) result(list)
    type(c_ptr), intent(in) :: address
    integer(c_int64_t), intent(in) :: count
    integer(c_int64_t) :: list(count)
    integer(c_int64_t), pointer :: stored(:)
    if (count == 0) return
    call c_f_pointer(address, stored, [count])
    list = stored
  end function

  function reals(address, count) result(list)
    type(c_ptr), intent(in) :: address
    integer(c_int64_t), intent(in) :: count
    real(c_double) :: list(count)
    real(c_double), pointer :: stored(:)
    if (count == 0) return
    call c_f_pointer(address, stored, [count])
    list = stored
  end function

  integer function truncation(plan)
    class(sagitta_any_plan), intent(in) :: plan
    type(c_info) :: known
    known = info(plan)
    truncation = int(known%truncation)
  end function

  integer(c_int64_t) function spectral_size(plan)
    class(sagitta_any_plan), intent(in) :: plan
    type(c_info) :: known
    known = info(plan)
    spectral_size = known%spectral_size
  end function

  integer(c_int64_t) function values_size(plan)
    class(sagitta_any_plan), intent(in) :: plan
    type(c_info) :: known
    known = info(plan)
    values_size = known%values_size
  end function

  function orders(plan) result(list)
    class(sagitta_any_plan), intent(in) :: plan
    integer, allocatable :: list(:)
    type(c_info) :: known
    known = info(plan)
    list = int(integers(known%orders, known%order_count))
  end function

  function point_runs(plan) result(list)
    class(sagitta_any_plan), intent(in) :: plan
    integer(c_int64_t), allocatable :: list(:, :)
    type(c_info) :: known
    known = info(plan)
    list = reshape(integers(known%runs, 2*known%run_count), [2_c_int64_t, known%run_count])
    list(1, :) = list(1, :) + 1
  end function

  function ring_points(plan) result(list)
    class(sagitta_any_plan), intent(in) :: plan
    integer, allocatable :: list(:)
    type(c_info) :: known
    known = info(plan)
    list = int(integers(known%ring_points, known%rings))
  end function

  function latitudes(plan) result(list)
    class(sagitta_any_plan), intent(in) :: plan
    real(c_double), allocatable :: list(:)
    type(c_info) :: known
    known = info(plan)
    list = reals(known%latitudes, known%rings)
  end function

  function weights(plan) result(list)
    class(sagitta_any_plan), intent(in) :: plan
    real(c_double), allocatable :: list(:)
    type(c_info) :: known
    known = info(plan)
    list = reals(known%weights, known%rings)
  end function

  logical function is_nested(plan)
    class(sagitta_any_plan), intent(in) :: plan
    type(c_info) :: known
    known = info(plan)
    is_nested = known%is_nested /= 0
  end function

end module
