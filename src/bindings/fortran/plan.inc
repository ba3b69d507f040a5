! A plan's calls on arrays of the kind wp, which may be any sections:
!
!   spectral(fields, 2*spectral_size)   each coefficient's real part, and then its imaginary part
!   values(nproma, fields, blocks)      with room for values_size points

type, extends(sagitta_any_plan), public :: plan_type
contains
  procedure, nopass :: real_bytes
  procedure :: synthesize, analyze, synthesize_adjoint, analyze_adjoint
  procedure :: filter, laplacian, inverse_laplacian, solve_helmholtz
  procedure :: to_orthonormal, from_orthonormal, change_truncation, power_spectra, norms
  procedure :: scatter_spectral, scatter_values, gather_spectral, gather_values
end type

contains

pure integer function real_bytes()
  real_bytes = storage_size(1.0_wp)/8
end function

! In reals.
integer(c_int64_t) function distance(from, to)
  real(wp), intent(in), target :: from, to
  distance = (transfer(c_loc(to), 0_c_intptr_t) - transfer(c_loc(from), 0_c_intptr_t))/real_bytes()
end function

type(c_spectral) function spectral_of(x) result(array)
  real(wp), intent(in), target, optional :: x(:, :)
  if (.not. present(x)) return
  array%precision = real_bytes()
  array%fields = size(x, 1)
  ! An odd number of reals is no size at all.
  array%size = size(x, 2, c_int64_t)/2
  if (2*array%size /= size(x, 2, c_int64_t)) array%size = -1
  if (array%fields == 0 .or. array%size <= 0) return
  array%data = c_loc(x(1, 1))
  array%field_stride = distance(x(1, 1), x(min(2, size(x, 1)), 1))
  array%imag_offset = distance(x(1, 1), x(1, 2))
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

subroutine synthesize(plan, spectral, values, status, vorticity, divergence, u, v, &
                      north, east, u_east, v_east)
  class(plan_type), intent(in) :: plan
  real(wp), intent(in), target, optional, dimension(:, :) :: spectral, vorticity, divergence
  real(wp), intent(inout), target, optional, dimension(:, :, :) :: values, u, v, &
    north, east, u_east, v_east
  integer, intent(out) :: status
  type(c_spectral) :: by_order(3)
  type(c_values) :: on_grid(7)
  integer(c_int64_t) :: n
  n = plan%values_size()
  by_order = [spectral_of(spectral), spectral_of(vorticity), spectral_of(divergence)]
  on_grid = [values_of(values, n), values_of(u, n), values_of(v, n), &
             values_of(north, n), values_of(east, n), values_of(u_east, n), values_of(v_east, n)]
  status = sagitta_synthesize(plan%handle, by_order, on_grid)
end subroutine

subroutine analyze(plan, values, spectral, status, vorticity, divergence, u, v)
  class(plan_type), intent(in) :: plan
  real(wp), intent(inout), target, optional, dimension(:, :) :: spectral, vorticity, divergence
  real(wp), intent(in), target, optional, dimension(:, :, :) :: values, u, v
  integer, intent(out) :: status
  type(c_spectral) :: by_order(3)
  type(c_values) :: on_grid(7)
  integer(c_int64_t) :: n
  n = plan%values_size()
  by_order = [spectral_of(spectral), spectral_of(vorticity), spectral_of(divergence)]
  on_grid = [values_of(values, n), values_of(u, n), values_of(v, n), &
             c_values(), c_values(), c_values(), c_values()]
  status = sagitta_analyze(plan%handle, on_grid, by_order)
end subroutine

subroutine synthesize_adjoint(plan, values, spectral, status, vorticity, divergence, u, v, &
                              north, east, u_east, v_east)
  class(plan_type), intent(in) :: plan
  real(wp), intent(inout), target, optional, dimension(:, :) :: spectral, vorticity, divergence
  real(wp), intent(in), target, optional, dimension(:, :, :) :: values, u, v, &
    north, east, u_east, v_east
  integer, intent(out) :: status
  type(c_spectral) :: by_order(3)
  type(c_values) :: on_grid(7)
  integer(c_int64_t) :: n
  n = plan%values_size()
  by_order = [spectral_of(spectral), spectral_of(vorticity), spectral_of(divergence)]
  on_grid = [values_of(values, n), values_of(u, n), values_of(v, n), &
             values_of(north, n), values_of(east, n), values_of(u_east, n), values_of(v_east, n)]
  status = sagitta_synthesize_adjoint(plan%handle, on_grid, by_order)
end subroutine

subroutine analyze_adjoint(plan, spectral, values, status, vorticity, divergence, u, v)
  class(plan_type), intent(in) :: plan
  real(wp), intent(in), target, optional, dimension(:, :) :: spectral, vorticity, divergence
  real(wp), intent(inout), target, optional, dimension(:, :, :) :: values, u, v
  integer, intent(out) :: status
  type(c_spectral) :: by_order(3)
  type(c_values) :: on_grid(7)
  integer(c_int64_t) :: n
  n = plan%values_size()
  by_order = [spectral_of(spectral), spectral_of(vorticity), spectral_of(divergence)]
  on_grid = [values_of(values, n), values_of(u, n), values_of(v, n), &
             c_values(), c_values(), c_values(), c_values()]
  status = sagitta_analyze_adjoint(plan%handle, by_order, on_grid)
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

subroutine change_truncation(plan, spectral, other, changed, status)
  class(plan_type), intent(in) :: plan, other
  real(wp), intent(in), target :: spectral(:, :)
  real(wp), intent(inout), target :: changed(:, :)
  integer, intent(out) :: status
  status = sagitta_change_truncation(plan%handle, spectral_of(spectral), other%handle, &
                                     spectral_of(changed))
end subroutine

subroutine power_spectra(plan, spectral, power, status)
  class(plan_type), intent(in) :: plan
  real(wp), intent(in), target :: spectral(:, :)
  real(c_double), intent(inout) :: power(0:, :)  ! (0:T, fields)
  integer, intent(out) :: status
  integer(c_int64_t) :: entries
  entries = merge(size(power, kind=c_int64_t), 0_c_int64_t, size(power, 2) == size(spectral, 1))
  status = sagitta_power_spectra(plan%handle, spectral_of(spectral), power, entries)
end subroutine

subroutine norms(plan, spectral, roots, status)
  class(plan_type), intent(in) :: plan
  real(wp), intent(in), target :: spectral(:, :)
  real(c_double), intent(inout) :: roots(:)
  integer, intent(out) :: status
  status = sagitta_norms(plan%handle, spectral_of(spectral), roots, size(roots, kind=c_int64_t))
end subroutine

! Only the rank `root` needs whole fields: whole(fields, (T+1)(T+2)), or whole(points, fields).

type(c_values) function whole_values_of(x) result(array)
  real(wp), intent(in), target, optional :: x(:, :)
  if (.not. present(x)) return
  array = c_values(c_null_ptr, real_bytes(), size(x, 2), size(x, 1, c_int64_t))
  if (array%fields == 0 .or. array%size == 0) return
  array%data = c_loc(x(1, 1))
  array%stride = distance(x(1, 1), x(min(2_c_int64_t, array%size), 1))
  array%field_stride = distance(x(1, 1), x(1, min(2, size(x, 2))))
end function

subroutine scatter_spectral(plan, whole, part, root, status)
  class(plan_type), intent(in) :: plan
  real(wp), intent(in), target, optional :: whole(:, :)
  real(wp), intent(inout), target :: part(:, :)
  integer, intent(in) :: root
  integer, intent(out) :: status
  status = sagitta_scatter_spectral(plan%handle, spectral_of(whole), spectral_of(part), root)
end subroutine

subroutine scatter_values(plan, whole, part, root, status)
  class(plan_type), intent(in) :: plan
  real(wp), intent(in), target, optional :: whole(:, :)
  real(wp), intent(inout), target :: part(:, :, :)
  integer, intent(in) :: root
  integer, intent(out) :: status
  status = sagitta_scatter_values(plan%handle, whole_values_of(whole), &
                                  values_of(part, plan%values_size()), root)
end subroutine

subroutine gather_spectral(plan, part, whole, root, status)
  class(plan_type), intent(in) :: plan
  real(wp), intent(inout), target, optional :: whole(:, :)
  real(wp), intent(in), target :: part(:, :)
  integer, intent(in) :: root
  integer, intent(out) :: status
  status = sagitta_gather_spectral(plan%handle, spectral_of(part), spectral_of(whole), root)
end subroutine

subroutine gather_values(plan, part, whole, root, status)
  class(plan_type), intent(in) :: plan
  real(wp), intent(inout), target, optional :: whole(:, :)
  real(wp), intent(in), target :: part(:, :, :)
  integer, intent(in) :: root
  integer, intent(out) :: status
  status = sagitta_gather_values(plan%handle, values_of(part, plan%values_size()), &
                                 whole_values_of(whole), root)
end subroutine
