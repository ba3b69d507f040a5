! Calls on several groups of arrays, and the hook between their stages.

! The group points into the arrays, which must have the TARGET attribute and outlast its use.
type(group_type) function group(plan, spectral, values, vorticity, divergence, u, v, &
                                north, east, u_east, v_east, owners) result(made)
  class(plan_type), intent(in) :: plan
  real(wp), target, optional, dimension(:, :) :: spectral, vorticity, divergence
  real(wp), target, optional, dimension(:, :, :) :: values, u, v, north, east, u_east, v_east
  integer, intent(in), optional :: owners(:)
  made%arrays = arrays_of(plan, spectral, values, vorticity, divergence, u, v, &
                          north, east, u_east, v_east)
  call keep_list(owners, made%owners)
end function

function c_groups_of(groups) result(list)
  type(group_type), intent(in), target :: groups(:)
  type(c_group) :: list(size(groups))
  integer :: g
  do g = 1, size(groups)
    list(g) = groups(g)%arrays
    if (.not. allocated(groups(g)%owners)) cycle
    list(g)%owner_count = size(groups(g)%owners) - 1
    list(g)%owners = c_loc(groups(g)%owners)
  end do
end function

subroutine synthesize_groups(plan, groups, status, hook)
  class(plan_type), intent(in) :: plan
  type(group_type), intent(in), target :: groups(:)
  integer, intent(out) :: status
  class(hook_type), intent(inout), target, optional :: hook
  type(hook_call), target :: context
  type(c_funptr) :: action
  action = c_null_funptr
  if (present(hook)) then
    context%hook => hook
    context%groups => groups
    context%rings = size(plan%ring_points())
    action = c_funloc(call_hook)
  end if
  status = sagitta_synthesize_groups(plan%handle, c_groups_of(groups), &
                                     size(groups, kind=c_int64_t), action, c_loc(context))
end subroutine

subroutine analyze_groups(plan, groups, status)
  class(plan_type), intent(in) :: plan
  type(group_type), intent(in), target :: groups(:)
  integer, intent(out) :: status
  status = sagitta_analyze_groups(plan%handle, c_groups_of(groups), size(groups, kind=c_int64_t))
end subroutine

subroutine synthesize_adjoint_groups(plan, groups, status, add)
  class(plan_type), intent(in) :: plan
  type(group_type), intent(in), target :: groups(:)
  integer, intent(out) :: status
  logical, intent(in), optional :: add
  status = sagitta_synthesize_adjoint_groups(plan%handle, c_groups_of(groups), &
                                             size(groups, kind=c_int64_t), merge(1, 0, is_set(add)))
end subroutine

subroutine analyze_adjoint_groups(plan, groups, status)
  class(plan_type), intent(in) :: plan
  type(group_type), intent(in), target :: groups(:)
  integer, intent(out) :: status
  status = sagitta_analyze_adjoint_groups(plan%handle, c_groups_of(groups), &
                                          size(groups, kind=c_int64_t))
end subroutine

! Several threads run these at once.

recursive integer(c_int) function call_hook(address, order, rings) bind(c, name='')
  type(c_ptr), value :: address, rings
  integer(c_int64_t), value :: order
  type(hook_call), pointer :: context
  type(order_type) :: coefficients
  call c_f_pointer(address, context)
  coefficients%groups => context%groups
  call c_f_pointer(rings, coefficients%rings, [size(context%groups), context%rings])
  call context%hook%apply(int(order), coefficients)
  call_hook = 0
end function

recursive function scalars_on_ring(coefficients, group, ring) result(series)
  class(order_type), intent(in) :: coefficients
  integer, intent(in) :: group, ring
  complex(wp), pointer, contiguous :: series(:)
  series => scalar_series(coefficients%rings(group, ring)%scalars, coefficients%groups(group))
end function

recursive function north_on_ring(coefficients, group, ring) result(series)
  class(order_type), intent(in) :: coefficients
  integer, intent(in) :: group, ring
  complex(wp), pointer, contiguous :: series(:)
  series => scalar_series(coefficients%rings(group, ring)%scalars_north, coefficients%groups(group))
end function

recursive function scalar_series(address, of_group) result(series)
  type(c_ptr), intent(in) :: address
  type(group_type), intent(in) :: of_group
  complex(wp), pointer, contiguous :: series(:)
  nullify (series)
  if (c_associated(address)) call c_f_pointer(address, series, [of_group%arrays%spectral(1)%fields])
end function

recursive function winds_on_ring(coefficients, group, ring) result(series)
  class(order_type), intent(in) :: coefficients
  integer, intent(in) :: group, ring
  complex(wp), pointer, contiguous :: series(:, :)
  nullify (series)
  if (.not. c_associated(coefficients%rings(group, ring)%winds)) return
  call c_f_pointer(coefficients%rings(group, ring)%winds, series, &
                   [2_c_int64_t, maxval(coefficients%groups(group)%arrays%spectral(2:)%fields)])
end function
