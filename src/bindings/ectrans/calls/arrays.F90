! This library's precision, and the parts of a host's arrays that a call uses. Those arrays may be
! too large, and may overlap in the rest.
module ectrans_arrays
  use, intrinsic :: iso_fortran_env, only: real64
  use ectrans_errors
  use ectrans_resolutions, only: resolution
  use parkind1, only: jprb
#ifdef SINGLE
  use sagitta, only: plan_type => sagitta_float_plan, group_type => sagitta_float_group, &
                     hook_type => sagitta_float_hook, order_type => sagitta_float_order
#else
  use sagitta, only: plan_type => sagitta_plan, group_type => sagitta_group, &
                     hook_type => sagitta_hook, order_type => sagitta_order
#endif
  implicit none
  private
  public :: plan_type, group_type, hook_type, order_type
  public :: plan_of, levels_of, blocks_of, spectral_part, grid_part

  real(real64), parameter, public :: degree = acos(-1.0_real64)/180

  ! The fields of one KVSET.
  type, public :: level_list
    integer :: count = 0, held = 0
    integer, allocatable :: owners(:)  ! from 0
  end type

contains

  ! Collective. Unless it is `built`, a new plan has no tables until it needs them.
  type(plan_type) function plan_of(one, built) result(plan)
    type(resolution), intent(inout) :: one
    logical, intent(in), optional :: built
#ifdef SINGLE
    call one%make_single(.not. is_true(built))
    plan = one%single
#else
    call one%make_double(.not. is_true(built))
    plan = one%double
#endif
  end function

  ! Without `kvset` there are `count` fields, which one level set must then have.
  type(level_list) function levels_of(one, name, kvset, count) result(levels)
    type(resolution), intent(in) :: one
    character(*), intent(in) :: name
    integer, intent(in), optional :: kvset(:)
    integer, intent(in) :: count
    if (present(kvset)) then
      call require_within(name, kvset, 1, one%ranks%level_sets)
      allocate (levels%owners, source=kvset - 1)
    else
      if (count > 0 .and. one%ranks%level_sets > 1) then
        call refuse(name//' is needed, since there are '//text(one%ranks%level_sets)//' level sets')
      end if
      allocate (levels%owners(count), source=0)
    end if
    levels%count = size(levels%owners)
    levels%held = size(pack(levels%owners, levels%owners == one%ranks%level_set - 1))
  end function

  ! The length of this rank's blocks of points, and their number.
  function blocks_of(one, kproma) result(blocks)
    type(resolution), intent(in) :: one
    integer, intent(in), optional :: kproma
    integer :: blocks(2)
    call one%require_partition()
    blocks = [one%points, min(one%points, 1)]
    if (.not. present(kproma) .or. one%points == 0) return
    call require_within('KPROMA', [kproma], 1, huge(1))
    blocks = [min(kproma, one%points), (one%points - 1)/kproma + 1]
  end function

  ! It points to nothing if there are no fields, and is then an absent argument.
  function spectral_part(name, array, fields, reals, fields_last) result(part)
    character(*), intent(in) :: name
    real(jprb), target, optional :: array(:, :)
    integer, intent(in) :: fields, reals
    logical, intent(in), optional :: fields_last
    real(jprb), pointer :: part(:, :)
    integer :: extents(2)
    nullify (part)
    if (fields == 0) return
    if (.not. present(array)) then
      call refuse(name//' is needed for this rank''s '//text(fields)//' fields')
    end if
    extents = merge([reals, fields], [fields, reals], is_true(fields_last))
    call require_extent(name, shape(array), extents)
    part => array(:extents(1), :extents(2))
  end function

  ! The `count` fields after the first `before`.
  function grid_part(name, array, blocks, before, count) result(part)
    character(*), intent(in) :: name
    real(jprb), target :: array(:, :, :)
    integer, intent(in) :: blocks(2), before, count
    real(jprb), pointer :: part(:, :, :)
    call require_extent(name, shape(array), [blocks(1), before + count, blocks(2)])
    part => array(:blocks(1), before + 1:before + count, :blocks(2))
  end function

end module
