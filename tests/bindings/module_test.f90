! Every procedure of the Fortran module, against analytic fields.

! It multiplies order 1 of group 2's v.
module scaling_hook
  use sagitta
  implicit none

  type, extends(sagitta_hook) :: v_scaler
    integer :: factor, rings
  contains
    procedure :: apply
  end type

contains

  recursive subroutine apply(hook, order, coefficients)
    class(v_scaler), intent(inout) :: hook
    integer, intent(in) :: order
    type(sagitta_order), intent(in) :: coefficients
    complex(kind(1.0d0)), pointer :: winds(:, :)
    integer :: ring
    do ring = 1, merge(hook%rings, 0, order == 1)
      if (associated(coefficients%north(1, ring))) error stop 'a series that was not asked for'
      winds => coefficients%winds(2, ring)
      if (associated(winds)) winds(2, :) = hook%factor*winds(2, :)
    end do
  end subroutine

end module

program module_test
  use scaling_hook
  use, intrinsic :: iso_fortran_env, only: int64, real32, real64
  use mpi
  use sagitta
  implicit none

  integer, parameter :: t = 5, rings = 8, length = 12, points = rings*length, nproma = 5
  real(real64), parameter :: pi = acos(-1.0_real64), eps = epsilon(pi)
  type(sagitta_plan) :: plan
  real(real64), allocatable :: spec(:, :), gp(:, :, :), x(:), y(:), z(:)
  integer(int64), allocatable :: runs(:, :)
  integer :: rank, ranks, status, ignored, i

  call plan%create(sagitta_grid('F4'), t, 0, status)
  call expect(status == sagitta_no_mpi, 'a plan before MPI')
  call test_without_mpi()
  call mpi_init(ignored)
  call mpi_comm_rank(mpi_comm_world, rank, ignored)
  call mpi_comm_size(mpi_comm_world, ranks, ignored)

  ! Runs of 8 points are dealt to the ranks in turn, which splits the rings.
  runs = reshape([(int([8*i + 1, 8], int64), i=rank, points/8 - 1, ranks)], &
                 [2, (points/8 - rank + ranks - 1)/ranks])
  call plan%create(sagitta_grid([(length, i=1, rings)], sagitta_centred), t, mpi_comm_world, &
                   status, sagitta_options(radius=1), sagitta_zigzag(t, rank, ranks), runs)
  call succeeded('create')
  call test_layout()
  call test_transforms()
  call test_groups()
  call test_operators()
  call test_single_precision()
  call test_errors()

  call mpi_finalize(ignored)
  call plan%laplacian(spec, status)
  call failed(sagitta_no_mpi, 'finalised')
  call plan%free(status)
  call succeeded('free after MPI')

contains

  subroutine expect(condition, what)
    logical, intent(in) :: condition
    character(*), intent(in) :: what
    if (condition) return
    print '(4a)', 'failed: ', what, '; last message: ', sagitta_message()
    error stop 1
  end subroutine

  subroutine succeeded(what)
    character(*), intent(in) :: what
    call expect(status == sagitta_success, what)
  end subroutine

  subroutine failed(expected, cause)
    integer, intent(in) :: expected
    character(*), intent(in) :: cause
    call expect(status == expected, cause)
    call expect(index(sagitta_message(), cause) > 0, cause)
  end subroutine

  ! Compares a field of gp with values on the whole grid.
  subroutine expect_field(field, expected, roundings, what)
    integer, intent(in) :: field, roundings
    real(real64), intent(in) :: expected(:)
    character(*), intent(in) :: what
    real(real64) :: whole(points, 1)
    call succeeded(what)
    if (rank /= 0) then
      call plan%gather_values(gp(:, field:field, :), root=0, status=status)
    else
      call plan%gather_values(gp(:, field:field, :), whole, 0, status)
      call expect(all(abs(whole(:, 1) - expected) < roundings*eps), what)
    end if
  end subroutine

  subroutine expect_scalar(expected, roundings, what)
    real(real64), intent(in) :: expected(:)
    integer, intent(in) :: roundings
    character(*), intent(in) :: what
    call succeeded(what)
    call plan%synthesize(spec(1:1, :), gp(:, 1:1, :), status)
    call expect_field(1, expected, roundings, what)
  end subroutine

  subroutine test_without_mpi()
    type(sagitta_plan) :: alone
    type(sagitta_ring), allocatable :: all_rings(:)
    real(real64), allocatable :: legendre(:, :)
    integer, allocatable :: order_ranks(:)
    integer(int64), allocatable :: point_runs(:, :)
    real(real64) :: spectra(4, 6), values(8, 1, 1)
    call sagitta_rings(sagitta_grid('F1'), 1, all_rings, status)
    call expect(all(all_rings%points == 4) .and. all(all_rings%ifs_highest_order == 1), &
                'sagitta_rings')
    call sagitta_legendre(sagitta_grid('F1'), 0, 1, legendre, status)
    call expect(all(abs(legendre - reshape([1, 1, 1, -1], [2, 2])) <= eps), 'sagitta_legendre')
    call sagitta_legendre(sagitta_grid('F1'), 2, 1, legendre, status)
    call failed(sagitta_refused, 'the order')
    call sagitta_layouts(sagitta_grid('F4'), 7, 2, order_ranks, point_runs, status)
    call expect(all(point_runs == reshape([1, 64, 65, 64], [2, 2])), &
                'the points of sagitta_layouts')
    call expect(any(order_ranks == 0) .and. any(order_ranks == 1), 'the orders of sagitta_layouts')

    ! A vorticity of 2 sin(lat) has U = cos^2(lat), whose mean is 2/3.
    spectra = 0
    spectra(1, 3) = 2/sqrt(3.0_real64)
    call sagitta_spectral_winds(1, [0, 1], 1.0_real64, spectra(1:1, :), spectra(2:2, :), &
                                spectra(3:3, :), spectra(4:4, :), status)
    call alone%create(sagitta_grid('F1'), 1, mpi_comm_self, status)
    call alone%synthesize(spectra(3:3, :), values, status)
    call succeeded('a plan without MPI')
    call expect(all(abs(values - 2/3.0_real64) <= eps), 'sagitta_spectral_winds')
    call alone%free(status)
  end subroutine

  ! The scalar y belongs to the last field set, and the rotation about the x axis to the first.
  subroutine test_groups()
    type(sagitta_plan) :: spread_plan
    type(sagitta_group) :: groups(2)
    type(v_scaler) :: hook
    real(real64), allocatable, target :: own(:, :), grid(:, :, :)
    real(real64) :: whole(3, (t + 1)*(t + 2)), figures(3, 1), norms(3)
    integer :: owners(3), scalars, winds
    owners = [ranks - 1, 0, 0]
    scalars = merge(1, 0, rank == ranks - 1)
    winds = merge(1, 0, rank == 0)
    call spread_plan%create(sagitta_grid([(length, i=1, rings)], sagitta_centred), t, &
                            mpi_comm_world, status, sagitta_options(radius=1, field_sets=ranks, &
      spread_fields=.true., lazy=.true.), point_runs=runs)
    allocate (own(scalars + 2*winds, 2*spread_plan%spectral_size()))
    allocate (grid, mold=gp)
    call plan%gather_spectral(spec, whole, 0, status)
    call spread_plan%scatter_spectral(whole, own, 0, status, owners=owners)
    call spread_plan%norms(own, norms, status, owners)
    call expect(all(abs(norms - [1, 2, 0]/sqrt(3.0_real64)) < 4*eps), 'norms of spread fields')

    groups(1) = spread_plan%group(own(:scalars, :), grid(:, 1:1, :), owners=owners(:1))
    groups(2) = spread_plan%group(vorticity=own(scalars + 1:scalars + winds, :), &
                                  u=grid(:, 2:2, :), v=grid(:, 3:3, :), owners=owners(2:2))
    hook = v_scaler(factor=2, rings=rings)
    grid = 0
    call spread_plan%synthesize_groups(groups, status, hook)
    gp = grid
    call expect_field(1, y, 6, 'the scalar of a group')
    call expect_field(3, 2*y/sqrt(1 - z**2), 10, 'v after the hook')
    call spread_plan%grid_norms(grid(:, 1:1, :), figures, status)
    call expect(all(abs(figures(:, 1) - [0.0_real64, minval(y), maxval(y)]) < 6*eps), 'grid_norms')
    call spread_plan%free(status)
  end subroutine

  subroutine test_layout()
    real(real64) :: latitudes(rings)
    integer :: ring, j
    call expect(plan%truncation() == t, 'truncation')
    call expect(all(plan%ring_points() == length), 'ring_points')
    call expect(all(plan%orders() == sagitta_zigzag(t, rank, ranks)), 'orders')
    call expect(plan%spectral_size() == sum(t + 1 - plan%orders()), 'spectral_size')
    call expect(plan%values_size() == sum(runs(2, :)), 'values_size')
    if (ranks > 1) call expect(all(plan%point_runs() == runs), 'point_runs')
    latitudes = plan%latitudes()*pi/180
    call expect(abs(sum(plan%weights()*sin(latitudes)**2) - 1/3.0_real64) < eps/2, 'weights')
    x = [((cos(latitudes(ring))*cos(2*pi*j/length), j=0, length - 1), ring=1, rings)]
    y = [((cos(latitudes(ring))*sin(2*pi*j/length), j=0, length - 1), ring=1, rings)]
    z = [((sin(latitudes(ring)), j=1, length), ring=1, rings)]
    allocate (spec(3, 2*plan%spectral_size()), source=0.0_real64)
    allocate (gp(nproma, 7, (plan%values_size() + nproma - 1)/nproma), source=0.0_real64)
  end subroutine

  subroutine test_transforms()
    real(real64) :: c(points), back(3, size(spec, 2)), norms(3), dots(2)
    c = sqrt(1 - z**2)
    ! The scalar y, and a rotation about the x axis. The sections have strides.
    call plan%scatter_values(reshape([y, -z*x/c, y/c], [points, 3]), gp(:, 1:5:2, :), 0, status)
    call plan%analyze(gp(:, 1:1, :), spec(1:1, :), status, spec(2:2, :), spec(3:3, :), &
                      u=gp(:, 3:3, :), v=gp(:, 5:5, :))
    call succeeded('analyze')
    call plan%norms(spec, norms, status)
    call expect(all(abs(norms - [1, 2, 0]/sqrt(3.0_real64)) < 4*eps), 'norms')

    call plan%synthesize(spec(1:1, :), gp(:, 1:1, :), status, spec(2:2, :), spec(3:3, :), &
                         gp(:, 2:2, :), gp(:, 3:3, :), gp(:, 4:4, :), gp(:, 5:5, :), &
                         gp(:, 6:6, :), gp(:, 7:7, :))
    call expect_field(1, y, 6, 'the scalar')
    call expect_field(2, -z*x/c, 5, 'u')
    call expect_field(3, y/c, 5, 'v')
    call expect_field(4, -z*y/c, 15, 'north')
    call expect_field(5, x/c, 15, 'east')
    call expect_field(6, z*y/c**2, 20, 'u_east')
    call expect_field(7, x/c**2, 30, 'v_east')

    ! All these fields have order 1, which counts twice.
    call plan%synthesize_adjoint(gp(:, 1:1, :), back(1:1, :), status, back(2:2, :), back(3:3, :), &
                                 gp(:, 2:2, :), gp(:, 3:3, :), gp(:, 4:4, :), gp(:, 5:5, :), &
                                 gp(:, 6:6, :), gp(:, 7:7, :))
    dots = [2*sum(spec*back), sum(gp**2)]
    call mpi_allreduce(mpi_in_place, dots, 2, mpi_double_precision, mpi_sum, mpi_comm_world, &
                       ignored)
    call expect(abs(dots(1)/dots(2) - 1) < 4*eps, 'synthesize_adjoint')
    call plan%analyze_adjoint(spec(1:1, :), gp(:, 2:2, :), status)
    dots = [2*sum(spec(1, :)**2), sum(gp(:, 1, :)*gp(:, 2, :))]
    call mpi_allreduce(mpi_in_place, dots, 2, mpi_double_precision, mpi_sum, mpi_comm_world, &
                       ignored)
    call expect(abs(dots(1)/dots(2) - 1) < 6*eps, 'analyze_adjoint')
  end subroutine

  subroutine test_operators()
    type(sagitta_plan) :: coarse
    real(real64), allocatable :: cut(:, :)
    real(real64) :: power(0:t, 3), whole(3, (t + 1)*(t + 2))
    call plan%laplacian(spec, status)
    call expect_scalar(-2*y, 70, 'laplacian')
    call plan%solve_helmholtz(0.5_real64, spec, status)
    call expect_scalar(-y, 8, 'solve_helmholtz')
    call plan%inverse_laplacian(spec, status)
    call expect_scalar(y/2, 3, 'inverse_laplacian')
    call plan%filter(real([1, 2, 1, 1, 1, 1], real64), spec, status)
    call expect_scalar(y, 6, 'filter')
    call plan%to_orthonormal(spec, status)
    call expect_scalar(-sqrt(4*pi)*y, 22, 'to_orthonormal')
    call plan%from_orthonormal(spec, status)
    call plan%power_spectra(spec, power, status)
    call expect(abs(power(1, 1) - 1/3.0_real64) < 2*eps, 'power_spectra')

    call plan%gather_spectral(spec, whole, 0, status)
    if (rank == 0) call expect(abs(whole(1, 2*t + 4) + 1/sqrt(6.0_real64)) < 2*eps, 'Im X(1,1)')
    spec = 0
    call plan%scatter_spectral(whole, spec, 0, status)
    call coarse%create(sagitta_grid('F1'), 1, mpi_comm_world, status)
    allocate (cut(3, 2*coarse%spectral_size()))
    call plan%change_truncation(spec, coarse, cut, status)
    spec = 7
    call coarse%change_truncation(cut, plan, spec, status)
    call expect_scalar(y, 6, 'scatter_spectral and change_truncation')
    call coarse%free(status)
  end subroutine

  subroutine test_single_precision()
    type(sagitta_float_plan) :: single
    real(real32), allocatable :: coefficients(:, :), values(:, :, :)
    real(real64) :: norms(2)
    call single%create(sagitta_grid('O8'), 7, mpi_comm_world, status)
    allocate (coefficients(2, 2*single%spectral_size()), values(single%values_size(), 2, 1))
    values(:, 1, 1) = 3
    values(:, 2, 1) = 4
    call single%analyze(values, coefficients, status)
    call single%norms(coefficients, norms, status)
    call expect(all(abs(norms/[3, 4] - 1) <= epsilon(values)), 'single precision')
    call single%free(status)
  end subroutine

  subroutine test_errors()
    type(sagitta_plan) :: never_made
    real(real64) :: before(size(gp, 1), size(gp, 2), size(gp, 3))
    before = gp
    call plan%synthesize(spec, gp(:, 1:3, :size(gp, 3) - merge(1, 0, rank == ranks - 1)), status)
    call failed(sagitta_refused, 'shape')
    call expect(all(abs(gp - before) <= 0), 'arrays after a refusal')
    call never_made%laplacian(spec, status)
    call failed(sagitta_no_plan, 'null')
    call expect(size(never_made%orders()) == 0, 'the orders of no plan')
    call never_made%create(sagitta_grid('nowhere'), t, mpi_comm_world, status)
    call failed(sagitta_refused, 'nowhere')
  end subroutine

end program
