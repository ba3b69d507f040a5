! A plan's calls on arrays of the kind wp, which may be any sections:
!
!   spectral(fields, 2*spectral_size)   each coefficient's real part, and then its imaginary part
!   values(nproma, fields, blocks)      with room for values_size points

type, extends(sagitta_any_plan), public :: plan_type
contains
  procedure, nopass :: real_bytes
  procedure :: synthesize, analyze, synthesize_adjoint, analyze_adjoint
  procedure :: least_squares, least_squares_adjoint, rotate
  procedure :: filter, laplacian, inverse_laplacian, solve_helmholtz
  procedure :: to_orthonormal, from_orthonormal, change_truncation, power_spectra, norms
  procedure :: scatter_spectral, scatter_values, gather_spectral, gather_values
  procedure :: group, synthesize_groups, analyze_groups
  procedure :: synthesize_adjoint_groups, analyze_adjoint_groups, grid_norms
end type

type, public :: group_type
  private
  type(c_group) :: arrays
  integer(c_int), allocatable :: owners(:)
end type

! One order's Fourier coefficients, by group and ring. Each function points to those of this rank's
! fields, as series(fields) or winds(2, fields), or to nothing if there are none.
type, public :: order_type
  private
  type(group_type), pointer :: groups(:)
  type(c_ring_coefficients), pointer :: rings(:, :)
contains
  procedure :: scalars => scalars_on_ring, winds => winds_on_ring, north => north_on_ring
end type

type, abstract, public :: hook_type
contains
  procedure(hook_action), deferred :: apply
end type

abstract interface
  subroutine hook_action(hook, order, coefficients)
    import
    class(hook_type), intent(inout) :: hook
    integer, intent(in) :: order
    type(order_type), intent(in) :: coefficients
  end subroutine
end interface

type :: hook_call
  class(hook_type), pointer :: hook
  type(group_type), pointer :: groups(:)
  integer :: rings
end type

type :: routing_lists
  integer(c_int), allocatable :: roots(:), owners(:), slots(:)
end type

interface sagitta_spectral_winds
  module procedure spectral_winds
end interface
public :: sagitta_spectral_winds

contains

pure integer function real_bytes()
  real_bytes = storage_size(1.0_wp)/8
end function

! In reals.
integer(c_int64_t) function distance(from, to)
  real(wp), intent(in), target :: from, to
  distance = (transfer(c_loc(to), 0_c_intptr_t) - transfer(c_loc(from), 0_c_intptr_t))/real_bytes()
end function

type(c_spectral) function spectral_of(x, fields_last) result(array)
  real(wp), intent(in), target, optional :: x(:, :)
  logical, intent(in), optional :: fields_last
  integer(c_int64_t) :: strides(2)
  integer :: axis  ! of the fields
  if (.not. present(x)) return
  axis = merge(2, 1, is_set(fields_last))
  array%precision = real_bytes()
  array%fields = size(x, axis)
  ! An odd number of reals is no size at all.
  array%size = size(x, 3 - axis, c_int64_t)/2
  if (2*array%size /= size(x, 3 - axis, c_int64_t)) array%size = -1
  if (array%fields == 0 .or. array%size <= 0) return
  strides = [distance(x(1, 1), x(min(2, size(x, 1)), 1)), &
             distance(x(1, 1), x(1, min(2, size(x, 2))))]
  array%data = c_loc(x(1, 1))
  array%field_stride = strides(axis)
  array%imag_offset = strides(3 - axis)
  array%stride = 2*array%imag_offset
end function

type(c_values) function values_of(x, points) result(array)
  real(wp), intent(in), target, optional :: x(:, :, :)
  integer(c_int64_t), intent(in) :: points
  if (.not. present(x)) return
  array%precision = real_bytes()
  array%fields = size(x, 2)
  array%size = min(points, size(x, 1, c_int64_t)*size(x, 3, c_int64_t))
  if (array%fields == 0 .or. array%size == 0) return
  array%data = c_loc(x(1, 1, 1))
  array%stride = distance(x(1, 1, 1), x(min(2_c_int64_t, size(x, 1, c_int64_t)), 1, 1))
  array%field_stride = distance(x(1, 1, 1), x(1, min(2, size(x, 2)), 1))
  array%block = size(x, 1, c_int64_t)
  array%block_stride = distance(x(1, 1, 1), x(1, 1, min(2, size(x, 3))))
end function

type(c_group) function arrays_of(plan, spectral, values, vorticity, divergence, u, v, &
                                 north, east, u_east, v_east) result(arrays)
  class(plan_type), intent(in) :: plan
  real(wp), target, optional, dimension(:, :) :: spectral, vorticity, divergence
  real(wp), target, optional, dimension(:, :, :) :: values, u, v, north, east, u_east, v_east
  integer(c_int64_t) :: n
  n = plan%values_size()
  arrays%spectral = [spectral_of(spectral), spectral_of(vorticity), spectral_of(divergence)]
  arrays%values = [values_of(values, n), values_of(u, n), values_of(v, n), values_of(north, n), &
                   values_of(east, n), values_of(u_east, n), values_of(v_east, n)]
end function

subroutine synthesize(plan, spectral, values, status, vorticity, divergence, u, v, &
                      north, east, u_east, v_east)
  class(plan_type), intent(in) :: plan
  real(wp), intent(in), target, optional, dimension(:, :) :: spectral, vorticity, divergence
  real(wp), intent(inout), target, optional, dimension(:, :, :) :: values, u, v, &
    north, east, u_east, v_east
  integer, intent(out) :: status
  type(c_group) :: arrays
  arrays = arrays_of(plan, spectral, values, vorticity, divergence, u, v, north, east, u_east, &
                     v_east)
  status = sagitta_synthesize(plan%handle, arrays%spectral, arrays%values)
end subroutine

subroutine analyze(plan, values, spectral, status, vorticity, divergence, u, v)
  class(plan_type), intent(in) :: plan
  real(wp), intent(inout), target, optional, dimension(:, :) :: spectral, vorticity, divergence
  real(wp), intent(in), target, optional, dimension(:, :, :) :: values, u, v
  integer, intent(out) :: status
  type(c_group) :: arrays
  arrays = arrays_of(plan, spectral, values, vorticity, divergence, u, v)
  status = sagitta_analyze(plan%handle, arrays%values, arrays%spectral)
end subroutine

subroutine synthesize_adjoint(plan, values, spectral, status, vorticity, divergence, u, v, &
                              north, east, u_east, v_east)
  class(plan_type), intent(in) :: plan
  real(wp), intent(inout), target, optional, dimension(:, :) :: spectral, vorticity, divergence
  real(wp), intent(in), target, optional, dimension(:, :, :) :: values, u, v, &
    north, east, u_east, v_east
  integer, intent(out) :: status
  type(c_group) :: arrays
  arrays = arrays_of(plan, spectral, values, vorticity, divergence, u, v, north, east, u_east, &
                     v_east)
  status = sagitta_synthesize_adjoint(plan%handle, arrays%values, arrays%spectral)
end subroutine

subroutine analyze_adjoint(plan, spectral, values, status, vorticity, divergence, u, v)
  class(plan_type), intent(in) :: plan
  real(wp), intent(in), target, optional, dimension(:, :) :: spectral, vorticity, divergence
  real(wp), intent(inout), target, optional, dimension(:, :, :) :: values, u, v
  integer, intent(out) :: status
  type(c_group) :: arrays
  arrays = arrays_of(plan, spectral, values, vorticity, divergence, u, v)
  status = sagitta_analyze_adjoint(plan%handle, arrays%spectral, arrays%values)
end subroutine

! `fits` gets one entry for each scalar, and then for each wind or spin pair.
subroutine least_squares(plan, values, spectral, fits, status, vorticity, divergence, u, v, &
                         tolerance, iterations)
  class(plan_type), intent(in) :: plan
  real(wp), intent(inout), target, optional, dimension(:, :) :: spectral, vorticity, divergence
  real(wp), intent(in), target, optional, dimension(:, :, :) :: values, u, v
  type(sagitta_fit), allocatable, intent(out) :: fits(:)
  integer, intent(out) :: status
  real(c_double), intent(in), optional :: tolerance
  integer, intent(in), optional :: iterations
  type(c_group) :: arrays
  type(c_fit), allocatable :: ends(:)
  arrays = arrays_of(plan, spectral, values, vorticity, divergence, u, v)
  call room_for_fits(arrays, ends)
  status = sagitta_least_squares(plan%handle, arrays%values, arrays%spectral, &
                                 stopping_of(tolerance, iterations), ends, &
                                 size(ends, kind=c_int64_t))
  fits = fits_of(ends)
end subroutine

subroutine least_squares_adjoint(plan, spectral, values, fits, status, vorticity, divergence, &
                                 u, v, tolerance, iterations)
  class(plan_type), intent(in) :: plan
  real(wp), intent(in), target, optional, dimension(:, :) :: spectral, vorticity, divergence
  real(wp), intent(inout), target, optional, dimension(:, :, :) :: values, u, v
  type(sagitta_fit), allocatable, intent(out) :: fits(:)
  integer, intent(out) :: status
  real(c_double), intent(in), optional :: tolerance
  integer, intent(in), optional :: iterations
  type(c_group) :: arrays
  type(c_fit), allocatable :: ends(:)
  arrays = arrays_of(plan, spectral, values, vorticity, divergence, u, v)
  call room_for_fits(arrays, ends)
  status = sagitta_least_squares_adjoint(plan%handle, arrays%spectral, arrays%values, &
                                         stopping_of(tolerance, iterations), ends, &
                                         size(ends, kind=c_int64_t))
  fits = fits_of(ends)
end subroutine

! The operators work in place.

subroutine filter(plan, factors, spectral, status)
  class(plan_type), intent(in) :: plan
  real(c_double), intent(in) :: factors(0:)
  real(wp), intent(inout), target :: spectral(:, :)
  integer, intent(out) :: status
  status = sagitta_filter(plan%handle, factors, size(factors, kind=c_int64_t), &
                          spectral_of(spectral), spectral_of(spectral))
end subroutine

subroutine laplacian(plan, spectral, status)
  class(plan_type), intent(in) :: plan
  real(wp), intent(inout), target :: spectral(:, :)
  integer, intent(out) :: status
  status = sagitta_laplacian(plan%handle, spectral_of(spectral), spectral_of(spectral))
end subroutine

subroutine inverse_laplacian(plan, spectral, status)
  class(plan_type), intent(in) :: plan
  real(wp), intent(inout), target :: spectral(:, :)
  integer, intent(out) :: status
  status = sagitta_inverse_laplacian(plan%handle, spectral_of(spectral), spectral_of(spectral))
end subroutine

subroutine solve_helmholtz(plan, c, spectral, status)
  class(plan_type), intent(in) :: plan
  real(c_double), intent(in) :: c
  real(wp), intent(inout), target :: spectral(:, :)
  integer, intent(out) :: status
  status = sagitta_solve_helmholtz(plan%handle, c, spectral_of(spectral), spectral_of(spectral))
end subroutine

subroutine to_orthonormal(plan, spectral, status)
  class(plan_type), intent(in) :: plan
  real(wp), intent(inout), target :: spectral(:, :)
  integer, intent(out) :: status
  status = sagitta_to_orthonormal(plan%handle, spectral_of(spectral), spectral_of(spectral))
end subroutine

subroutine from_orthonormal(plan, spectral, status)
  class(plan_type), intent(in) :: plan
  real(wp), intent(inout), target :: spectral(:, :)
  integer, intent(out) :: status
  status = sagitta_from_orthonormal(plan%handle, spectral_of(spectral), spectral_of(spectral))
end subroutine

subroutine rotate(plan, psi, theta, phi, spectral, status)
  class(plan_type), intent(in) :: plan
  real(c_double), intent(in) :: psi, theta, phi
  real(wp), intent(inout), target :: spectral(:, :)
  integer, intent(out) :: status
  status = sagitta_rotate(plan%handle, psi, theta, phi, spectral_of(spectral), &
                          spectral_of(spectral))
end subroutine

subroutine change_truncation(plan, spectral, other, changed, status)
  class(plan_type), intent(in) :: plan, other
  real(wp), intent(in), target :: spectral(:, :)
  real(wp), intent(inout), target :: changed(:, :)
  integer, intent(out) :: status
  status = sagitta_change_truncation(plan%handle, spectral_of(spectral), other%handle, &
                                     spectral_of(changed))
end subroutine

subroutine power_spectra(plan, spectral, power, status, owners)
  class(plan_type), intent(in) :: plan
  real(wp), intent(in), target :: spectral(:, :)
  real(c_double), intent(inout) :: power(0:, :)  ! (0:T, fields)
  integer, intent(out) :: status
  integer, intent(in), optional :: owners(:)
  integer(c_int), allocatable :: list(:)
  integer(c_int64_t) :: entries
  call keep_list(owners, list)
  entries = merge(size(power, kind=c_int64_t), 0_c_int64_t, size(power, 1) == plan%truncation() + 1)
  status = sagitta_spread_power_spectra(plan%handle, spectral_of(spectral), list, &
                                        size(list, kind=c_int64_t) - 1, power, entries)
end subroutine

subroutine norms(plan, spectral, roots, status, owners)
  class(plan_type), intent(in) :: plan
  real(wp), intent(in), target :: spectral(:, :)
  real(c_double), intent(inout) :: roots(:)
  integer, intent(out) :: status
  integer, intent(in), optional :: owners(:)
  integer(c_int), allocatable :: list(:)
  call keep_list(owners, list)
  status = sagitta_spread_norms(plan%handle, spectral_of(spectral), list, &
                                size(list, kind=c_int64_t) - 1, roots, size(roots, kind=c_int64_t))
end subroutine

subroutine grid_norms(plan, values, figures, status)
  class(plan_type), intent(in) :: plan
  real(wp), intent(in), target :: values(:, :, :)
  real(c_double), intent(inout) :: figures(:, :)  ! (3, fields): the mean, minimum and maximum
  integer, intent(out) :: status
  status = sagitta_grid_norms(plan%handle, values_of(values, plan%values_size()), figures, &
                              merge(size(figures, kind=c_int64_t), 0_c_int64_t, &
                                    size(figures, 1) == 3))
end subroutine

subroutine spectral_winds(truncation, orders, radius, vorticity, divergence, u, v, status)
  integer, intent(in) :: truncation, orders(:)
  real(c_double), intent(in) :: radius
  real(wp), intent(in), target :: vorticity(:, :), divergence(:, :)
  real(wp), intent(inout), target :: u(:, :), v(:, :)
  integer, intent(out) :: status
  status = c_spectral_winds(int(truncation, c_int64_t), int([orders, 0], c_int64_t), &
                            size(orders, kind=c_int64_t), radius, spectral_of(vorticity), &
                            spectral_of(divergence), spectral_of(u), spectral_of(v))
end subroutine
