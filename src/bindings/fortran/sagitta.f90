module sagitta_double
  use sagitta_base
  use sagitta_c_interface
  implicit none
  private
  integer, parameter :: wp = c_double
  include 'plan.inc'
  include 'groups.inc'
  include 'gathering.inc'
end module

module sagitta_float
  use sagitta_base
  use sagitta_c_interface
  implicit none
  private
  integer, parameter :: wp = c_float
  include 'plan.inc'
  include 'groups.inc'
  include 'gathering.inc'
end module

! The only module that a program uses.
module sagitta
  use sagitta_base, only: sagitta_message, sagitta_fit
  use sagitta_problem, only: sagitta_grid, sagitta_options, sagitta_zigzag, sagitta_rings, &
                             sagitta_window, sagitta_locations, sagitta_legendre, sagitta_layouts
  use sagitta_c_interface, only: sagitta_ring, sagitta_location, &
    sagitta_success, sagitta_refused, sagitta_no_plan, sagitta_no_mpi, sagitta_failed, &
    sagitta_gaussian, sagitta_centred, sagitta_with_poles, &
    sagitta_route_auto, sagitta_route_dyadic, sagitta_route_direct, sagitta_route_givens, &
    sagitta_anchor_auto, sagitta_anchor_table, sagitta_anchor_fast, &
    sagitta_ring_limit_none, sagitta_ring_limit_ifs, &
    sagitta_exchange_auto, sagitta_exchange_all_to_all, sagitta_exchange_fftw, &
    sagitta_exchange_single, &
    sagitta_fft_auto, sagitta_fft_fftw
  use sagitta_double, only: sagitta_plan => plan_type, sagitta_group => group_type, &
                            sagitta_hook => hook_type, sagitta_order => order_type, &
                            sagitta_spectral_winds
  use sagitta_float, only: sagitta_float_plan => plan_type, sagitta_float_group => group_type, &
                           sagitta_float_hook => hook_type, sagitta_float_order => order_type, &
                           sagitta_spectral_winds
  implicit none
  public
end module
