! The types and functions of sagitta.h.
module sagitta_c_interface
  use, intrinsic :: iso_c_binding
  implicit none
  public

  integer, parameter :: sagitta_success = 0, sagitta_refused = 1, sagitta_no_plan = 2, &
                        sagitta_no_mpi = 3, sagitta_failed = 4
  integer, parameter :: sagitta_gaussian = 0, sagitta_centred = 1, sagitta_with_poles = 2
  integer, parameter :: sagitta_route_auto = 0, sagitta_route_dyadic = 1, &
                        sagitta_route_direct = 2, sagitta_route_givens = 3
  integer, parameter :: sagitta_anchor_auto = 0, sagitta_anchor_table = 1, sagitta_anchor_fast = 2
  integer, parameter :: sagitta_ring_limit_none = 0, sagitta_ring_limit_ifs = 1
  integer, parameter :: sagitta_exchange_auto = 0, sagitta_exchange_all_to_all = 1, &
                        sagitta_exchange_fftw = 2, sagitta_exchange_single = 3
  integer, parameter :: sagitta_fft_auto = 0, sagitta_fft_fftw = 1

  type, bind(c) :: c_plan
    integer(c_int64_t) :: id = 0
  end type

  type, bind(c) :: c_grid
    type(c_ptr) :: name = c_null_ptr
    integer(c_int) :: latitudes = 0
    integer(c_int64_t) :: rings = 0
    type(c_ptr) :: ring_points = c_null_ptr, ring_list = c_null_ptr, window = c_null_ptr
  end type

  type, bind(c) :: c_options
    integer(c_int) :: route = 0, anchor_form = 0, ring_limit = 0, exchange = 0, threads = 0
    integer(c_int64_t) :: block = 0, memory_budget = 0, message_limit = 0
    real(c_double) :: radius = 0
    integer(c_int) :: field_sets = 0
    integer(c_int64_t) :: expected_fields = 0, batch_fields = 0
    integer(c_int) :: has_orders = 0, has_points = 0
    integer(c_int64_t) :: order_count = 0
    type(c_ptr) :: orders = c_null_ptr
    integer(c_int64_t) :: run_count = 0
    type(c_ptr) :: runs = c_null_ptr
    integer(c_int) :: fft = 0, spread_fields = 0, lazy = 0, keep_small_orders = 0, &
                      allow_aliasing = 0, has_max_order = 0
    integer(c_int64_t) :: max_order = 0, spin = 0
  end type

  type, bind(c) :: sagitta_ring
    integer(c_int64_t) :: points = 0
    real(c_double) :: latitude = 0, weight = 0
    integer(c_int64_t) :: ifs_highest_order = 0
    real(c_double) :: first_longitude = 0, step = 0
  end type

  type, bind(c) :: sagitta_location
    real(c_double) :: latitude = 0, longitude = 0
  end type

  type, bind(c) :: c_stopping
    real(c_double) :: tolerance = 0
    integer(c_int) :: iterations = 0
  end type

  type, bind(c) :: c_fit
    real(c_double) :: residual = 0
    integer(c_int) :: iterations = 0, converged = 0
  end type

  type, bind(c) :: c_info
    integer(c_int64_t) :: truncation = 0, spectral_size = 0, values_size = 0, order_count = 0
    type(c_ptr) :: orders = c_null_ptr
    integer(c_int64_t) :: run_count = 0
    type(c_ptr) :: runs = c_null_ptr
    integer(c_int64_t) :: points = 0, rings = 0
    type(c_ptr) :: ring_points = c_null_ptr, latitudes = c_null_ptr, weights = c_null_ptr
    integer(c_int) :: is_nested = 0
  end type

  type, bind(c) :: c_spectral
    type(c_ptr) :: data = c_null_ptr
    integer(c_int) :: precision = 0
    integer(c_int64_t) :: fields = 0, size = 0, field_stride = 0, stride = 0, imag_offset = 0
  end type

  type, bind(c) :: c_values
    type(c_ptr) :: data = c_null_ptr
    integer(c_int) :: precision = 0
    integer(c_int64_t) :: fields = 0, size = 0, field_stride = 0, stride = 0
    integer(c_int64_t) :: block = 0, block_stride = 0
  end type

  ! A set is an array of its members.
  type, bind(c) :: c_group
    type(c_spectral) :: spectral(3)
    type(c_values) :: values(7)
    integer(c_int64_t) :: owner_count = 0
    type(c_ptr) :: owners = c_null_ptr
  end type

  type, bind(c) :: c_ring_coefficients
    type(c_ptr) :: scalars, winds, scalars_north
  end type

  type, bind(c) :: c_routing
    integer(c_int64_t) :: root_count
    type(c_ptr) :: roots
    integer(c_int64_t) :: owner_count
    type(c_ptr) :: owners
    integer(c_int64_t) :: slot_count
    type(c_ptr) :: slots
  end type

  abstract interface
    integer(c_int) function to_values(plan, in, out) bind(c)
      import
      type(c_plan), value :: plan
      type(c_spectral), intent(in) :: in(3)
      type(c_values), intent(in) :: out(7)
    end function
    integer(c_int) function to_spectral(plan, in, out) bind(c)
      import
      type(c_plan), value :: plan
      type(c_values), intent(in) :: in(7)
      type(c_spectral), intent(in) :: out(3)
    end function
    integer(c_int) function on_groups(plan, groups, count) bind(c)
      import
      type(c_plan), value :: plan
      type(c_group), intent(in) :: groups(*)
      integer(c_int64_t), value :: count
    end function
    integer(c_int) function spectral_operator(plan, in, out) bind(c)
      import
      type(c_plan), value :: plan
      type(c_spectral), value :: in, out
    end function
    integer(c_int) function spectral_sums(plan, in, owners, fields, sums, count) bind(c)
      import
      type(c_plan), value :: plan
      type(c_spectral), value :: in
      integer(c_int), intent(in) :: owners(*)
      integer(c_int64_t), value :: fields
      real(c_double), intent(inout) :: sums(*)
      integer(c_int64_t), value :: count
    end function
    integer(c_int) function spectral_move(plan, from, to, routing) bind(c)
      import
      type(c_plan), value :: plan
      type(c_spectral), value :: from, to
      type(c_routing), intent(in) :: routing
    end function
    integer(c_int) function values_move(plan, from, to, routing) bind(c)
      import
      type(c_plan), value :: plan
      type(c_values), value :: from, to
      type(c_routing), intent(in) :: routing
    end function
  end interface

  procedure(to_values), bind(c) :: sagitta_synthesize, sagitta_analyze_adjoint
  procedure(to_spectral), bind(c) :: sagitta_analyze, sagitta_synthesize_adjoint
  procedure(spectral_operator), bind(c) :: sagitta_laplacian, sagitta_inverse_laplacian, &
                                           sagitta_to_orthonormal, sagitta_from_orthonormal
  procedure(on_groups), bind(c) :: sagitta_analyze_groups, sagitta_analyze_adjoint_groups
  procedure(spectral_sums), bind(c) :: sagitta_spread_power_spectra, sagitta_spread_norms
  procedure(spectral_move), bind(c) :: sagitta_scatter_spectral_routed, &
                                       sagitta_gather_spectral_routed
  procedure(values_move), bind(c) :: sagitta_scatter_values_routed, sagitta_gather_values_routed

  interface
    type(c_ptr) function sagitta_error_message() bind(c)
      import
    end function
    integer(c_size_t) function strlen(text) bind(c)
      import
      type(c_ptr), value :: text
    end function
    integer(c_int) function sagitta_plan_create_f(plan, precision, grid, truncation, comm, &
                                                  options) bind(c)
      import
      type(c_plan), intent(out) :: plan
      integer(c_int), value :: precision, comm
      type(c_grid), intent(in) :: grid
      integer(c_int64_t), value :: truncation
      type(c_options), intent(in) :: options
    end function
    integer(c_int) function sagitta_plan_create_self(plan, precision, grid, truncation, &
                                                     options) bind(c)
      import
      type(c_plan), intent(out) :: plan
      integer(c_int), value :: precision
      type(c_grid), intent(in) :: grid
      integer(c_int64_t), value :: truncation
      type(c_options), intent(in) :: options
    end function
    integer(c_int) function sagitta_point_plan_create_f(plan, precision, points, count, &
                                                        truncation, comm, is_self, tolerance, &
                                                        options) bind(c)
      import
      type(c_plan), intent(out) :: plan
      integer(c_int), value :: precision, comm, is_self
      type(sagitta_location), intent(in) :: points(*)
      integer(c_int64_t), value :: count, truncation
      real(c_double), value :: tolerance
      type(c_options), intent(in) :: options
    end function
    integer(c_int) function sagitta_plan_free(plan) bind(c)
      import
      type(c_plan), intent(inout) :: plan
    end function
    integer(c_int) function sagitta_plan_free_alone(plan) bind(c)
      import
      type(c_plan), intent(inout) :: plan
    end function
    integer(c_int) function sagitta_plan_info(plan, info) bind(c)
      import
      type(c_plan), value :: plan
      type(c_info), intent(inout) :: info
    end function
    integer(c_int) function sagitta_zigzag_orders(truncation, rank, ranks, orders, count) bind(c)
      import
      integer(c_int64_t), value :: truncation
      integer(c_int), value :: rank, ranks
      integer(c_int64_t), intent(inout) :: orders(*), count
    end function
    integer(c_int) function sagitta_plan_layouts(precision, grid, truncation, ranks, options, &
                                                 order_ranks, points) bind(c)
      import
      integer(c_int), value :: precision, ranks
      type(c_grid), intent(in) :: grid
      integer(c_int64_t), value :: truncation
      type(c_options), intent(in) :: options
      integer(c_int), intent(inout) :: order_ranks(*)
      integer(c_int64_t), intent(inout) :: points(*)
    end function
    integer(c_int) function sagitta_grid_rings(grid, truncation, rings, room, count) bind(c)
      import
      type(c_grid), intent(in) :: grid
      integer(c_int64_t), value :: truncation, room
      type(sagitta_ring), intent(inout) :: rings(*)
      integer(c_int64_t), intent(inout) :: count
    end function
    integer(c_int) function sagitta_grid_locations(grid, locations, room, count) bind(c)
      import
      type(c_grid), intent(in) :: grid
      type(sagitta_location), intent(inout) :: locations(*)
      integer(c_int64_t), value :: room
      integer(c_int64_t), intent(inout) :: count
    end function
    integer(c_int) function sagitta_legendre_values(grid, order, degree, values, count) bind(c)
      import
      type(c_grid), intent(in) :: grid
      integer(c_int64_t), value :: order, degree, count
      real(c_double), intent(inout) :: values(*)
    end function
    integer(c_int) function c_spectral_winds(truncation, orders, count, radius, vorticity, &
                                             divergence, u, v) bind(c, &
      name='sagitta_spectral_winds')
      import
      integer(c_int64_t), value :: truncation, count
      integer(c_int64_t), intent(in) :: orders(*)
      real(c_double), value :: radius
      type(c_spectral), value :: vorticity, divergence, u, v
    end function
    integer(c_int) function sagitta_least_squares(plan, in, out, stopping, fits, count) bind(c)
      import
      type(c_plan), value :: plan
      type(c_values), intent(in) :: in(7)
      type(c_spectral), intent(in) :: out(3)
      type(c_stopping), intent(in) :: stopping
      type(c_fit), intent(inout) :: fits(*)
      integer(c_int64_t), value :: count
    end function
    integer(c_int) function sagitta_least_squares_adjoint(plan, in, out, stopping, fits, &
                                                          count) bind(c)
      import
      type(c_plan), value :: plan
      type(c_spectral), intent(in) :: in(3)
      type(c_values), intent(in) :: out(7)
      type(c_stopping), intent(in) :: stopping
      type(c_fit), intent(inout) :: fits(*)
      integer(c_int64_t), value :: count
    end function
    integer(c_int) function sagitta_synthesize_groups(plan, groups, count, hook, context) bind(c)
      import
      type(c_plan), value :: plan
      type(c_group), intent(in) :: groups(*)
      integer(c_int64_t), value :: count
      type(c_funptr), value :: hook
      type(c_ptr), value :: context
    end function
    integer(c_int) function sagitta_synthesize_adjoint_groups(plan, groups, count, add) bind(c)
      import
      type(c_plan), value :: plan
      type(c_group), intent(in) :: groups(*)
      integer(c_int64_t), value :: count
      integer(c_int), value :: add
    end function
    integer(c_int) function sagitta_grid_norms(plan, in, norms, count) bind(c)
      import
      type(c_plan), value :: plan
      type(c_values), value :: in
      real(c_double), intent(inout) :: norms(*)
      integer(c_int64_t), value :: count
    end function
    integer(c_int) function sagitta_filter(plan, factors, count, in, out) bind(c)
      import
      type(c_plan), value :: plan
      real(c_double), intent(in) :: factors(*)
      integer(c_int64_t), value :: count
      type(c_spectral), value :: in, out
    end function
    integer(c_int) function sagitta_solve_helmholtz(plan, c, in, out) bind(c)
      import
      type(c_plan), value :: plan
      real(c_double), value :: c
      type(c_spectral), value :: in, out
    end function
    integer(c_int) function sagitta_rotate(plan, psi, theta, phi, in, out) bind(c)
      import
      type(c_plan), value :: plan
      real(c_double), value :: psi, theta, phi
      type(c_spectral), value :: in, out
    end function
    integer(c_int) function sagitta_change_truncation(plan, in, other, out) bind(c)
      import
      type(c_plan), value :: plan, other
      type(c_spectral), value :: in, out
    end function
  end interface
end module
