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
                        sagitta_exchange_fftw = 2
  integer, parameter :: sagitta_fft_auto = 0, sagitta_fft_fftw = 1

  type, bind(c) :: c_plan
    integer(c_int64_t) :: id = 0
  end type

  type, bind(c) :: c_grid
    type(c_ptr) :: name = c_null_ptr
    integer(c_int) :: latitudes = 0
    integer(c_int64_t) :: rings = 0
    type(c_ptr) :: ring_points = c_null_ptr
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
    integer(c_int) :: fft = 0
  end type

  type, bind(c) :: c_info
    integer(c_int64_t) :: truncation = 0, spectral_size = 0, values_size = 0, order_count = 0
    type(c_ptr) :: orders = c_null_ptr
    integer(c_int64_t) :: run_count = 0
    type(c_ptr) :: runs = c_null_ptr
    integer(c_int64_t) :: points = 0, rings = 0
    type(c_ptr) :: ring_points = c_null_ptr, latitudes = c_null_ptr, weights = c_null_ptr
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
    integer(c_int) function spectral_operator(plan, in, out) bind(c)
      import
      type(c_plan), value :: plan
      type(c_spectral), value :: in, out
    end function
    integer(c_int) function spectral_sums(plan, in, sums, count) bind(c)
      import
      type(c_plan), value :: plan
      type(c_spectral), value :: in
      real(c_double), intent(inout) :: sums(*)
      integer(c_int64_t), value :: count
    end function
    integer(c_int) function spectral_move(plan, from, to, root) bind(c)
      import
      type(c_plan), value :: plan
      type(c_spectral), value :: from, to
      integer(c_int), value :: root
    end function
    integer(c_int) function values_move(plan, from, to, root) bind(c)
      import
      type(c_plan), value :: plan
      type(c_values), value :: from, to
      integer(c_int), value :: root
    end function
  end interface

  procedure(to_values), bind(c) :: sagitta_synthesize, sagitta_analyze_adjoint
  procedure(to_spectral), bind(c) :: sagitta_analyze, sagitta_synthesize_adjoint
  procedure(spectral_operator), bind(c) :: sagitta_laplacian, sagitta_inverse_laplacian, &
                                           sagitta_to_orthonormal, sagitta_from_orthonormal
  procedure(spectral_sums), bind(c) :: sagitta_power_spectra, sagitta_norms
  procedure(spectral_move), bind(c) :: sagitta_scatter_spectral, sagitta_gather_spectral
  procedure(values_move), bind(c) :: sagitta_scatter_values, sagitta_gather_values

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
    integer(c_int) function sagitta_plan_free(plan) bind(c)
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
    integer(c_int) function sagitta_change_truncation(plan, in, other, out) bind(c)
      import
      type(c_plan), value :: plan, other
      type(c_spectral), value :: in, out
    end function
  end interface
end module
