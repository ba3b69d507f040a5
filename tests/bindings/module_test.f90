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
  call test_given_rings()
  call test_least_squares_and_rotation()
  call test_points()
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
    call alone%create([sagitta_location(60, 10)], 1, mpi_comm_self, status)
    call alone%synthesize(spectra(1:1, :), values, status)
    call succeeded('points without MPI')
    call expect(abs(values(1, 1, 1) - sqrt(3.0_real64)) < 9*eps, 'a point without MPI')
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

  ! The latitudes and longitudes of this rank's points, in radians.
  subroutine find_own_points(of, grid, lat, lon)
    type(sagitta_plan), intent(in) :: of
    type(sagitta_grid), intent(in) :: grid
    real(real64), allocatable, intent(out) :: lat(:), lon(:)
    type(sagitta_location), allocatable :: places(:)
    integer :: k
    call sagitta_locations(grid, places, status)
    call succeeded('sagitta_locations')
    associate (own => of%point_runs())
      places = [(places(own(1, k):own(1, k) + own(2, k) - 1), k=1, size(own, 2))]
    end associate
    lat = places%latitude*pi/180
    lon = places%longitude*pi/180
  end subroutine

  ! This rank's part of a field whose only coefficient is X(n,m) = re + i im.
  function harmonic(of, n, m, re, im) result(part)
    type(sagitta_plan), intent(in) :: of
    integer, intent(in) :: n, m
    real(real64), intent(in) :: re, im
    real(real64), allocatable :: part(:, :)
    integer :: k, place
    allocate (part(1, 2*of%spectral_size()), source=0.0_real64)
    associate (own => of%orders())
      k = findloc(own, m, 1)
      if (k > 0) then
        place = sum(of%truncation() + 1 - own(:k - 1)) + n - m
        part(1, 2*place + 1:2*place + 2) = [re, im]
      end if
    end associate
  end function

  subroutine test_given_rings()
    type(sagitta_plan) :: given
    type(sagitta_grid) :: grids(2)
    type(sagitta_ring), allocatable :: listed(:)
    real(real64), allocatable :: lat(:), lon(:), f(:, :, :)
    integer :: g
    grids(1) = sagitta_grid([sagitta_ring(points=5, latitude=-20, first_longitude=7), &
                             sagitta_ring(points=3, latitude=50, step=2)])
    grids(2) = sagitta_window(10.0_real64, 40.0_real64, -20.0_real64, 10.0_real64, 30.0_real64)
    call sagitta_rings(grids(2), t, listed, status)
    call expect(size(listed) == 4 .and. all(listed%points == 6) .and. &
                all(abs(listed%first_longitude + 20) + abs(listed%step - 10) <= 0), 'a window')
    call expect(all(listed%ifs_highest_order == -1), 'no ring limit')
    do g = 1, 2
      call given%create(grids(g), t, mpi_comm_world, status, sagitta_options(max_order=1))
      call succeeded('given rings')
      call expect(all(given%orders() <= 1), 'max_order')
      call expect(.not. given%is_nested(), 'rings that are not nested')
      call find_own_points(given, grids(g), lat, lon)
      allocate (f(size(lat), 1, 1))
      call given%synthesize(harmonic(given, 1, 1, 0.0_real64, -1/sqrt(6.0_real64)), f, status)
      call succeeded('synthesis on given rings')
      call expect(all(abs(f(:, 1, 1) - cos(lat)*sin(lon)) < 3*eps), 'values on given rings')
      deallocate (f)
      call given%free(status)
    end do
    call given%create(grids(1), t, mpi_comm_world, status, sagitta_options(max_order=0))
    call succeeded('a highest order of 0')
    call expect(all(given%orders() == 0), 'order 0 alone')
    call given%free(status)
  end subroutine

  ! The scalar z, and the pair of spin 2 with Q = cos^2(lat) and U = 0.
  subroutine test_least_squares_and_rotation()
    type(sagitta_plan) :: healpix
    type(sagitta_fit), allocatable :: fits(:)
    real(real64), allocatable :: lat(:), lon(:), f(:, :, :), g(:, :, :), c(:, :)
    real(real64) :: dots(2)
    call healpix%create(sagitta_grid('H4:nested'), 8, mpi_comm_world, status, &
                        sagitta_options(spin=2))
    call expect(healpix%is_nested(), 'is_nested')
    call find_own_points(healpix, sagitta_grid('H4:nested'), lat, lon)
    f = reshape([sin(lat), cos(lat)**2, 0*lat], [size(lat), 3, 1])
    allocate (g, mold=f)
    allocate (c(3, 2*healpix%spectral_size()))
    call healpix%least_squares(f(:, 1:1, :), c(1:1, :), fits, status, iterations=1)
    call expect(size(fits) == 1 .and. .not. any(fits%converged), 'too few iterations')
    call healpix%least_squares(f(:, 1:1, :), c(1:1, :), fits, status, tolerance=1e-3_real64)
    call expect(all(fits%converged .and. fits%residual > 1e-9), 'a loose tolerance')
    call healpix%least_squares(f(:, 1:1, :), c(1:1, :), fits, status, vorticity=c(2:2, :), &
                               divergence=c(3:3, :), u=f(:, 2:2, :), v=f(:, 3:3, :))
    call succeeded('least_squares')
    call expect(size(fits) == 2 .and. all(fits%converged .and. fits%residual < 2*eps), 'fits')
    call expect(all(abs(c(1:1, :) - harmonic(healpix, 1, 0, 1/sqrt(3.0_real64), 0.0_real64)) < &
                    2*eps), 'the coefficients of z')
    call expect(all(abs(c(3:3, :) - harmonic(healpix, 2, 0, -sqrt(8/15.0_real64), 0.0_real64)) < &
                    3*eps) .and. all(abs(c(2, :)) < 3*eps), 'E and B')

    ! These fields have only order 0, which counts once.
    call healpix%least_squares_adjoint(c(1:1, :), g(:, 1:1, :), fits, status, c(2:2, :), &
                                       c(3:3, :), g(:, 2:2, :), g(:, 3:3, :))
    call succeeded('least_squares_adjoint')
    dots = [sum(c**2), sum(f*g)]
    call mpi_allreduce(mpi_in_place, dots, 2, mpi_double_precision, mpi_sum, mpi_comm_world, &
                       ignored)
    call expect(abs(dots(1)/dots(2) - 1) < 15*eps, 'the adjoint of least squares')

    ! The z axis stays, goes to x, and then to y.
    call healpix%rotate(30.0_real64, 90.0_real64, 90.0_real64, c, status)
    call succeeded('rotate')
    call healpix%synthesize(c(1:1, :), g(:, 1:1, :), status)
    call expect(all(abs(g(:, 1, 1) - cos(lat)*sin(lon)) < 8*eps), 'the turned field')
    call healpix%free(status)
  end subroutine

  subroutine test_points()
    type(sagitta_plan) :: at_points
    type(sagitta_float_plan) :: single
    type(sagitta_location) :: places(7)
    real(real64) :: f(7, 1, 1), exact(7), dots(2)
    real(real32) :: rough(7, 1, 1)
    real(real64), allocatable :: c(:, :), back(:, :)
    integer :: k
    places = [(sagitta_location(20*k - 77 + rank, 50*k), k=1, 7)]
    exact = cos(places%latitude*pi/180)*sin(places%longitude*pi/180)
    call at_points%create(places, t, mpi_comm_world, status, orders=sagitta_zigzag(t, rank, ranks))
    call succeeded('a plan at points')
    call expect(all(at_points%orders() == plan%orders()), 'the orders at points')
    c = harmonic(at_points, 1, 1, 0.0_real64, -1/sqrt(6.0_real64))
    call at_points%synthesize(c, f, status)
    call expect(all(abs(f(:, 1, 1) - exact) < 6*eps), 'values at points')
    allocate (back, mold=c)
    call at_points%synthesize_adjoint(f, back, status)
    dots = [2*sum(c*back), sum(f**2)]
    call mpi_allreduce(mpi_in_place, dots, 2, mpi_double_precision, mpi_sum, mpi_comm_world, &
                       ignored)
    call expect(abs(dots(1)/dots(2) - 1) < 3*eps, 'the adjoint at points')
    call at_points%laplacian(c, status)
    call failed(sagitta_refused, 'scattered')
    call at_points%free(status)

    call single%create(places, t, mpi_comm_world, status, orders=plan%orders(), &
                       tolerance=1e-3_real64)
    call single%synthesize(real(c, real32), rough, status)
    call succeeded('points in single precision')
    call expect(all(abs(rough(:, 1, 1) - exact) < 1e-3), 'values to a tolerance')
    call single%free(status)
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
    call never_made%create(sagitta_grid('F4'), t, 12345, status)
    call failed(sagitta_refused, 'not valid')
    call never_made%create([sagitta_location(0, 0)], t, -7, status)
    call failed(sagitta_refused, 'not valid')
  end subroutine

end program
