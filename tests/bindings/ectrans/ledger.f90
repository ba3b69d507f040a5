! The results of one rank: written by a run on ecTrans, and compared by a run on the stand-in.
module ledger
  use, intrinsic :: iso_fortran_env, only: int64, real64
  use mpi_f08
  use parkind1, only: jprb
  implicit none
  private
  public :: open_ledger, close_ledger, skip_entry, note, expect, noise, sum_over_ranks

  integer, public :: rank = 1, ranks = 1
  type(mpi_comm), public :: comm
  character(80), public :: topic = ''
  ! What outputs hold before a call.
  real(jprb), parameter, public :: untouched = -777

  ! Relative to an entry's largest magnitude.
  real(real64), parameter :: limit = merge(1e-12_real64, 1e-5_real64, jprb == real64)
  logical :: is_writing
  integer :: unit, entries = 0, failures = 0
  real(real64) :: worst = 0

  interface note
    module procedure note_integers, note_reals
  end interface

contains

  subroutine open_ledger(stem, writes)
    character(*), intent(in) :: stem
    logical, intent(in) :: writes
    character(4) :: suffix
    is_writing = writes
    write (suffix, '(".",i3.3)') rank
    open (newunit=unit, file=stem//suffix, form='unformatted', &
          status=merge('replace', 'old    ', writes))
  end subroutine

  subroutine close_ledger()
    integer :: status
    if (.not. is_writing) then
      read (unit, iostat=status)
      call expect(status /= 0, 'the reference has no more entries')
      if (rank == 1) print '(i0,a,es8.1)', entries, ' entries; the largest difference is', worst
    end if
    close (unit)
    if (failures > 0) error stop 1
  end subroutine

  ! Of the reference, for a routine that this dialect lacks.
  subroutine skip_entry()
    read (unit)
    read (unit)
  end subroutine

  subroutine expect(condition, what)
    logical, intent(in) :: condition
    character(*), intent(in) :: what
    if (condition) return
    failures = failures + 1
    if (failures <= 20) print '(a,i0,4a)', 'FAILED on rank ', rank, ', ', trim(topic), ': ', what
  end subroutine

  subroutine compare(name, values, allowed)
    character(*), intent(in) :: name
    real(real64), intent(in) :: values(:), allowed
    real(real64), allocatable :: reference(:)
    real(real64) :: scale
    character(160) :: label, stored
    integer :: count, i
    entries = entries + 1
    label = trim(topic)//': '//name
    if (is_writing) then
      write (unit) label, size(values)
      write (unit) values
      return
    end if
    read (unit) stored, count
    allocate (reference(count))
    read (unit) reference
    if (stored /= label .or. count /= size(values)) then
      call expect(.false., name//' stands where the reference has '//trim(stored))
      return
    end if
    if (count == 0) return
    scale = max(maxval(abs(reference), reference /= untouched), tiny(scale))
    ! A NaN is not within any limit.
    i = findloc(abs(values - reference) <= allowed*scale, .false., 1)
    if (i == 0) then
      worst = max(worst, maxval(abs(values - reference))/scale)
    else
      write (stored, '(a,i0,2(a,es23.16))') ' at ', i, ' is ', values(i), ' and not ', reference(i)
      call expect(.false., name//trim(stored))
    end if
  end subroutine

  subroutine note_integers(name, values)
    character(*), intent(in) :: name
    integer, intent(in) :: values(:)
    call compare(name, real(values, real64), 0.0_real64)
  end subroutine

  subroutine note_reals(name, values)
    character(*), intent(in) :: name
    real(jprb), intent(in) :: values(:)
    call compare(name, real(values, real64), limit)
  end subroutine

  ! From -1 to 1, and the same on every rank.
  elemental real(jprb) function noise(seed, place)
    integer, intent(in) :: seed, place
    integer(int64), parameter :: prime = 2147483647
    integer(int64) :: x
    x = mod(7919_int64*seed + 104729_int64*place + 12345, prime)
    x = mod(x*x + seed, prime)
    x = mod(x*x + place, prime)
    noise = real(2*real(x, real64)/prime - 1, jprb)
  end function

  function sum_over_ranks(values) result(sums)
    real(jprb), intent(in) :: values(:)
    real(jprb) :: sums(size(values))
    real(real64) :: total(size(values))
    total = values
    if (ranks > 1) then
      call mpi_allreduce(real(values, real64), total, size(values), mpi_double_precision, mpi_sum, &
                         comm)
    end if
    sums = real(total, jprb)
  end function

end module
