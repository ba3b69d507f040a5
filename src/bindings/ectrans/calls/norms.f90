! SPECNORM and GPNORM_TRANS. Only one rank gets their results.
module ectrans_norms
  use, intrinsic :: iso_fortran_env, only: real64
  use ectrans_answers, only: give
  use ectrans_arrays
  use ectrans_errors
  use ectrans_resolutions, only: resolution, resolution_of
  use mpi_f08, only: mpi_bcast, mpi_double_precision, mpi_max, mpi_reduce, mpi_success
  use parkind1, only: jprb
  implicit none
  private
  public :: spectral_norms, grid_norms, mean_adjoint

contains

  ! The host's communicator may be one whose errors return.
  subroutine require_mpi_success(status)
    integer, intent(in) :: status
    if (status /= mpi_success) call refuse('MPI failed with the code '//text(status))
  end subroutine

  subroutine spectral_norms(pspec, kvset, kmaster, kresol, pmet, pnorm)
    real(jprb), intent(in), target, optional :: pspec(:, :), pmet(:)
    integer, intent(in), optional :: kvset(:), kmaster, kresol
    real(jprb), intent(inout), optional :: pnorm(:)
    type(resolution), pointer :: one
    type(plan_type) :: plan
    type(level_list) :: levels
    real(jprb), pointer :: part(:, :)
    real(jprb), target :: none(0, 0)
    real(real64), allocatable :: power(:, :)
    integer :: master, rows, status
    one => resolution_of(kresol)
    master = 1
    if (present(kmaster)) master = kmaster
    call require_within('KMASTER', [master], 1, one%ranks%size)
    rows = 0
    if (present(pspec)) rows = size(pspec, 1)
    levels = levels_of(one, 'KVSET', kvset, rows)
    part => spectral_part('PSPEC', pspec, levels%held, one%reals)
    if (.not. associated(part)) part => none

    allocate (power(one%waves%truncation + 1, levels%count))
    plan = plan_of(one)
    call plan%power_spectra(part, power, status, levels%owners)
    call require_success(status)
    if (one%ranks%rank /= master) return
    if (.not. present(pnorm)) call refuse('PNORM is needed on the rank KMASTER')
    if (present(pmet)) then
      call require_extent('PMET', shape(pmet), [size(power, 1)])
      power = power*spread(pmet(:size(power, 1)), 2, levels%count)
    end if
    call give(real(sqrt(sum(power, 1)), jprb), 'PNORM', pnorm)
  end subroutine

  ! With `ldave_only`, PMIN and PMAX hold each rank's own extremes.
  subroutine grid_norms(pgp, fields, kproma, kresol, pave, pmin, pmax, ldave_only)
    real(jprb), intent(in), target :: pgp(:, :, :)
    integer, intent(in) :: fields, kproma
    integer, intent(in), optional :: kresol
    real(jprb), intent(inout) :: pave(:)
    real(jprb), intent(inout), optional :: pmin(:), pmax(:)
    logical, intent(in), optional :: ldave_only
    type(resolution), pointer :: one
    type(plan_type) :: plan
    real(real64) :: figures(3, fields), own(2*fields), ends(2*fields)
    integer :: status
    one => resolution_of(kresol)
    call require_within('KFIELDS', [fields], 0, huge(1))
    plan = plan_of(one)
    call plan%grid_norms(grid_part('PGP', pgp, blocks_of(one, kproma), 0, fields), figures, status)
    call require_success(status)
    ends = [-figures(2, :), figures(3, :)]
    if (is_true(ldave_only)) then
      call require_extent('PMIN', shape(pmin), [fields])
      call require_extent('PMAX', shape(pmax), [fields])
      own = [-pmin(:fields), pmax(:fields)]
      ends = own
      if (one%ranks%size > 1) then
        call mpi_reduce(own, ends, 2*fields, mpi_double_precision, mpi_max, 0, one%comm, status)
        call require_mpi_success(status)
      end if
    end if
    if (one%ranks%rank /= 1) return
    call give(real(figures(1, :), jprb), 'PAVE', pave)
    call give(real(-ends(:fields), jprb), 'PMIN', pmin)
    call give(real(ends(fields + 1:), jprb), 'PMAX', pmax)
  end subroutine

  ! Adds to each point its weight times rank 1's PAVE.
  subroutine mean_adjoint(pgp, fields, kproma, kresol, pave)
    real(jprb), intent(inout), target :: pgp(:, :, :)
    integer, intent(in) :: fields, kproma
    integer, intent(in), optional :: kresol
    real(jprb), intent(in) :: pave(:)
    type(resolution), pointer :: one
    real(jprb), pointer :: part(:, :, :)
    real(real64) :: means(fields)
    integer :: run, point, last, status
    one => resolution_of(kresol)
    call require_within('KFIELDS', [fields], 0, huge(1))
    part => grid_part('PGP', pgp, blocks_of(one, kproma), 0, fields)
    if (one%ranks%rank == 1) then
      call require_extent('PAVE', shape(pave), [fields])
      means = pave(:fields)
    end if
    if (one%ranks%size > 1) then
      call mpi_bcast(means, fields, mpi_double_precision, 0, one%comm, status)
      call require_mpi_success(status)
    end if
    last = 0
    do run = 1, size(one%runs, 2)
      associate (ring => one%rings(one%partition%first_rings(one%ranks%band) + run - 1))
        do point = last, last + int(one%runs(2, run)) - 1
          associate (values => part(mod(point, kproma) + 1, :, point/kproma + 1))
            values = values + real(means*ring%weight/ring%points, jprb)
          end associate
        end do
      end associate
      last = last + int(one%runs(2, run))
    end do
  end subroutine

end module
