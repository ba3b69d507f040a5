! The four transforms. They differ only in their last step, after the host's arrays have been
! described as sagitta's groups: vorticity and divergence as scalars, the winds, and each variable.
module ectrans_transform
  use ectrans_arrays
  use ectrans_callback
  use ectrans_errors
  use ectrans_resolutions, only: resolution, resolution_of
  use parkind1, only: jprb
  implicit none
  private
  public :: transform

  integer, parameter, public :: inverse = 1, direct = 2, inverse_adjoint = 3, direct_adjoint = 4

  type :: spectral_pointer
    real(jprb), pointer :: array(:, :)
  end type

  type :: grid_pointer
    real(jprb), pointer :: array(:, :, :) => null()
  end type

contains

  subroutine transform(which, kresol, kproma, pspvor, pspdiv, pspscalar, pspsc3a, pspsc3b, pspsc2, &
                       kvsetuv, kvsetsc, kvsetsc3a, kvsetsc3b, kvsetsc2, pgp, pgpuv, pgp3a, pgp3b, &
                       pgp2, ldscders, ldvorgp, lddivgp, lduvder, fspgl_proc)
    integer, intent(in) :: which
    integer, intent(in), optional :: kresol, kproma
    real(jprb), target, optional :: pspvor(:, :), pspdiv(:, :), pspscalar(:, :), pspsc2(:, :)
    real(jprb), target, optional :: pspsc3a(:, :, :), pspsc3b(:, :, :)
    integer, intent(in), optional, dimension(:) :: kvsetuv, kvsetsc, kvsetsc3a, kvsetsc3b, kvsetsc2
    real(jprb), target, optional :: pgp(:, :, :), pgp2(:, :, :)
    real(jprb), target, optional, dimension(:, :, :, :) :: pgpuv, pgp3a, pgp3b
    logical, intent(in), optional :: ldscders, ldvorgp, lddivgp, lduvder
    procedure(), optional :: fspgl_proc

    type(resolution), pointer :: one
    type(plan_type) :: plan
    type(level_list) :: winds, scalars, surface, upper_a, upper_b
    type(group_type), allocatable :: groups(:)
    type(spectral_pointer), allocatable :: spectra(:)
    type(host_callback) :: callback
    type(row_block), allocatable :: north_rows(:)
    integer :: blocks(2), variables(2), starts(3), used, plain_winds, all_scalars, status, i

    one => resolution_of(kresol)
    if (one%legendre_truncation /= one%waves%truncation) then
      call refuse('transforms with a KTMAX other than KSMAX are not supported')
    end if
    plan = plan_of(one)
    blocks = blocks_of(one, kproma)
    call count_fields()

    allocate (groups(5 + sum(variables)), spectra(0), callback%rows(0), north_rows(0))
    used = 0
    if (winds%count > 0) call add_winds()
    ! In PGP: where the scalars, their northward and their eastward derivatives start.
    starts = plain_winds*winds%count + [0, 1, 2]*all_scalars
    if (is_true(lduvder)) starts(3) = starts(3) + 2*winds%count
    call add_variable('PSPSCALAR', pspscalar, scalars, 'PGP')
    call add_variable('PSPSC2', pspsc2, surface, 'PGP2', flat=pgp2)
    do i = 1, variables(1)
      call add_variable('PSPSC3A', pspsc3a(:, :, i), upper_a, 'PGP3A', pgp3a, i, variables(1))
    end do
    do i = 1, variables(2)
      call add_variable('PSPSC3B', pspsc3b(:, :, i), upper_b, 'PGP3B', pgp3b, i, variables(2))
    end do
    call run(groups(:used))
    call require_success(status)

  contains

    subroutine count_fields()
      integer :: rows(5)
      rows = 0
      variables = 0
      if (present(pspvor)) rows(1) = size(pspvor, 1)
      if (present(pspscalar)) rows(2) = size(pspscalar, 1)
      if (present(pspsc2)) rows(3) = size(pspsc2, 1)
      if (present(pspsc3a)) variables(1) = size(pspsc3a, 3)
      if (present(pspsc3b)) variables(2) = size(pspsc3b, 3)
      if (variables(1) > 0) rows(4) = size(pspsc3a, 1)
      if (variables(2) > 0) rows(5) = size(pspsc3b, 1)
      winds = levels_of(one, 'KVSETUV', kvsetuv, rows(1))
      scalars = levels_of(one, 'KVSETSC', kvsetsc, rows(2))
      surface = levels_of(one, 'KVSETSC2', kvsetsc2, rows(3))
      upper_a = levels_of(one, 'KVSETSC3A', kvsetsc3a, rows(4))
      upper_b = levels_of(one, 'KVSETSC3B', kvsetsc3b, rows(5))
      if (upper_a%count > 0 .and. .not. present(pspsc3a)) call refuse('KVSETSC3A needs PSPSC3A')
      if (upper_b%count > 0 .and. .not. present(pspsc3b)) call refuse('KVSETSC3B needs PSPSC3B')
      if (present(pspdiv) .and. .not. (present(pspvor) .or. present(kvsetuv))) then
        call refuse('PSPDIV needs PSPVOR')
      end if
      all_scalars = scalars%count + surface%count + sum(variables*[upper_a%count, upper_b%count])
      if (scalars%count > 0 .and. all_scalars > scalars%count) then
        call refuse('PSPSCALAR excludes PSPSC2, PSPSC3A and PSPSC3B')
      end if
      if (present(pgp) .and. (present(pgpuv) .or. present(pgp2) .or. present(pgp3a) .or. &
                              present(pgp3b))) then
        call refuse('PGP excludes PGPUV, PGP2, PGP3A and PGP3B')
      end if
      ! The vorticity brings the divergence with it.
      plain_winds = merge(4, merge(3, 2, is_true(lddivgp)), is_true(ldvorgp))
    end subroutine

    function spectrum(name, array, levels) result(part)
      character(*), intent(in) :: name
      real(jprb), target, optional :: array(:, :)
      type(level_list), intent(in) :: levels
      real(jprb), pointer :: part(:, :)
      part => spectral_part(name, array, levels%held, one%reals)
      if (associated(part)) spectra = [spectra, spectral_pointer(part)]
    end function

    ! One variable's levels.
    function variable_part(name, array, variable, levels) result(part)
      character(*), intent(in) :: name
      real(jprb), target :: array(:, :, :, :)
      integer, intent(in) :: variable, levels
      real(jprb), pointer :: part(:, :, :)
      call require_extent(name, shape(array), [blocks(1), levels, variable, blocks(2)])
      part => grid_part(name, array(:, :, variable, :), blocks, 0, levels)
    end function

    subroutine add_winds()
      real(jprb), pointer :: vorticity(:, :), divergence(:, :)
      type(grid_pointer) :: parts(6)  ! vorticity, divergence, u, v, and east of u and v
      integer :: k, before
      if (.not. (present(pgp) .or. present(pgpuv))) call refuse('winds need PGP or PGPUV')
      vorticity => spectrum('PSPVOR', pspvor, winds)
      divergence => spectrum('PSPDIV', pspdiv, winds)
      do k = 5 - plain_winds, merge(6, 4, is_true(lduvder))
        before = k + plain_winds - 5
        if (present(pgpuv)) then
          parts(k)%array => variable_part('PGPUV', pgpuv, before + 1, winds%count)
        else
          before = before*winds%count
          if (k > 4) before = before + merge(2, 1, is_true(ldscders))*all_scalars
          parts(k)%array => grid_part('PGP', pgp, blocks, before, winds%count)
        end if
      end do
      if (plain_winds > 3) then
        call add(plan%group(vorticity, parts(1)%array, owners=winds%owners), winds)
      end if
      if (plain_winds > 2) then
        call add(plan%group(divergence, parts(2)%array, owners=winds%owners), winds)
      end if
      used = used + 1
      groups(used) = plan%group(vorticity=vorticity, divergence=divergence, u=parts(3)%array, &
                                 v=parts(4)%array, u_east=parts(5)%array, v_east=parts(6)%array, &
                                 owners=winds%owners)
      callback%winds = winds%held
      callback%first_u = 2*sum(callback%rows%fields) + 1
      callback%rows = [callback%rows, row_block(used, of_u, winds%held), &
                       row_block(used, of_v, winds%held)]
    end subroutine

    ! Without PGP it lies in `flat`, or is `variable` among `variable_count` of `upper`. Either has
    ! all values, then all northward and then all eastward derivatives.
    subroutine add_variable(name, array, levels, grid_name, upper, variable, variable_count, flat)
      character(*), intent(in) :: name, grid_name
      real(jprb), target, optional :: array(:, :), upper(:, :, :, :), flat(:, :, :)
      type(level_list), intent(in) :: levels
      integer, intent(in), optional :: variable, variable_count
      real(jprb), pointer :: own(:, :)
      type(grid_pointer) :: parts(3)
      integer :: k
      if (levels%count == 0) return
      do k = 1, merge(3, 1, is_true(ldscders))
        if (present(pgp)) then
          parts(k)%array => grid_part('PGP', pgp, blocks, starts(k), levels%count)
        else if (present(flat)) then
          parts(k)%array => grid_part(grid_name, flat, blocks, (k - 1)*levels%count, levels%count)
        else if (present(upper)) then
          parts(k)%array => variable_part(grid_name, upper, (k - 1)*variable_count + variable, &
                                          levels%count)
        else
          call refuse(name//' needs '//grid_name)
        end if
      end do
      starts = starts + levels%count
      own => spectrum(name, array, levels)
      call add(plan%group(own, parts(1)%array, north=parts(2)%array, east=parts(3)%array, &
                          owners=levels%owners), levels)
      callback%scalars = callback%scalars + levels%held
      if (is_true(ldscders)) north_rows = [north_rows, row_block(used, of_north, levels%held)]
    end subroutine

    ! A group of scalars.
    subroutine add(group, levels)
      type(group_type), intent(in) :: group
      type(level_list), intent(in) :: levels
      used = used + 1
      groups(used) = group
      callback%rows = [callback%rows, row_block(used, of_scalars, levels%held)]
    end subroutine

    subroutine run(all)
      type(group_type), intent(in) :: all(:)
      integer :: repeated, k
      select case (which)
      case (inverse)
        if (present(fspgl_proc)) then
          callback%host => fspgl_proc
          callback%one => one
          callback%cosines = real(cos(one%rings%latitude*degree), jprb)
          callback%rows = [callback%rows, north_rows]
          call plan%synthesize_groups(all, status, callback)
        else
          call plan%synthesize_groups(all, status)
        end if
      case (direct)
        call plan%analyze_groups(all, status)
      case (inverse_adjoint)
        ! One call's outputs must differ, and these groups share theirs with the winds.
        repeated = merge(plain_winds - 2, 0, winds%count > 0)
        call plan%synthesize_adjoint_groups(all(repeated + 1:), status, add=.true.)
        call require_success(status)
        if (repeated > 0) call plan%synthesize_adjoint_groups(all(:repeated), status, add=.true.)
      case (direct_adjoint)
        call plan%analyze_adjoint_groups(all, status)
        do k = 1, size(spectra)
          spectra(k)%array = 0
        end do
      end select
    end subroutine

  end subroutine

end module
