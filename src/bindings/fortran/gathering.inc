! Scatter and gather. Only a root needs whole fields: whole(fields, (T+1)(T+2)), or
! whole(points, fields). There is one `root`, or else `roots` has one for each field. `slots` count
! from 1. With `fields_last`, both spectral arrays have their two axes the other way round.

type(c_values) function whole_values_of(x) result(array)
  real(wp), intent(in), target, optional :: x(:, :)
  if (.not. present(x)) return
  array = c_values(c_null_ptr, real_bytes(), size(x, 2), size(x, 1, c_int64_t))
  if (array%fields == 0 .or. array%size == 0) return
  array%data = c_loc(x(1, 1))
  array%stride = distance(x(1, 1), x(min(2_c_int64_t, array%size), 1))
  array%field_stride = distance(x(1, 1), x(1, min(2, size(x, 2))))
end function

! It points into `lists`.
type(c_routing) function routing_of(lists, fields, root, roots, owners, slots) result(routing)
  type(routing_lists), intent(out), target :: lists
  integer(c_int64_t), intent(in) :: fields
  integer, intent(in), optional :: root, roots(:), owners(:), slots(:)
  integer :: count
  call keep_list(roots, lists%roots)
  call keep_list(owners, lists%owners)
  call keep_list(slots, lists%slots)
  lists%slots = lists%slots - 1
  if (present(root)) then
    count = int(fields)
    if (present(slots)) count = size(slots)
    if (present(owners)) count = size(owners)
    call keep_list(spread(root, 1, count), lists%roots)
  end if
  routing = c_routing(size(lists%roots) - 1, c_loc(lists%roots), size(lists%owners) - 1, &
                      c_loc(lists%owners), size(lists%slots) - 1, c_loc(lists%slots))
  ! Both, or neither, are no roots at all.
  if (present(root) .eqv. present(roots)) routing%root_count = -1
end function

subroutine scatter_spectral(plan, whole, part, root, status, roots, owners, slots, fields_last)
  class(plan_type), intent(in) :: plan
  real(wp), intent(in), target, optional :: whole(:, :)
  real(wp), intent(inout), target :: part(:, :)
  integer, intent(in), optional :: root, roots(:), owners(:), slots(:)
  integer, intent(out) :: status
  logical, intent(in), optional :: fields_last
  type(routing_lists), target :: lists
  type(c_spectral) :: own
  own = spectral_of(part, fields_last)
  status = sagitta_scatter_spectral_routed(plan%handle, spectral_of(whole, fields_last), own, &
                                           routing_of(lists, own%fields, root, roots, owners, &
                                                      slots))
end subroutine

subroutine scatter_values(plan, whole, part, root, status, roots, slots)
  class(plan_type), intent(in) :: plan
  real(wp), intent(in), target, optional :: whole(:, :)
  real(wp), intent(inout), target :: part(:, :, :)
  integer, intent(in), optional :: root, roots(:), slots(:)
  integer, intent(out) :: status
  type(routing_lists), target :: lists
  type(c_values) :: own
  own = values_of(part, plan%values_size())
  status = sagitta_scatter_values_routed(plan%handle, whole_values_of(whole), own, &
                                         routing_of(lists, own%fields, root, roots, slots=slots))
end subroutine

subroutine gather_spectral(plan, part, whole, root, status, roots, owners, slots, fields_last)
  class(plan_type), intent(in) :: plan
  real(wp), intent(inout), target, optional :: whole(:, :)
  real(wp), intent(in), target :: part(:, :)
  integer, intent(in), optional :: root, roots(:), owners(:), slots(:)
  integer, intent(out) :: status
  logical, intent(in), optional :: fields_last
  type(routing_lists), target :: lists
  type(c_spectral) :: own
  own = spectral_of(part, fields_last)
  status = sagitta_gather_spectral_routed(plan%handle, own, spectral_of(whole, fields_last), &
                                          routing_of(lists, own%fields, root, roots, owners, slots))
end subroutine

subroutine gather_values(plan, part, whole, root, status, roots, slots)
  class(plan_type), intent(in) :: plan
  real(wp), intent(inout), target, optional :: whole(:, :)
  real(wp), intent(in), target :: part(:, :, :)
  integer, intent(in), optional :: root, roots(:), slots(:)
  integer, intent(out) :: status
  type(routing_lists), target :: lists
  type(c_values) :: own
  own = values_of(part, plan%values_size())
  status = sagitta_gather_values_routed(plan%handle, own, whole_values_of(whole), &
                                        routing_of(lists, own%fields, root, roots, slots=slots))
end subroutine
