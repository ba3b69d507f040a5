! ecTrans's routines have no status: an error is printed, and ends all ranks.
module ectrans_errors
  use, intrinsic :: iso_fortran_env, only: error_unit
  use sagitta, only: sagitta_message, sagitta_success
  implicit none
  private
  public :: enter, refuse, require_success, require_extent, require_within, text, is_true

  integer, public :: message_unit = error_unit
  character(16) :: routine = ''

contains

  ! Names the routine that the host has called, for messages.
  subroutine enter(name)
    character(*), intent(in) :: name
    routine = name
  end subroutine

  subroutine refuse(cause)
    character(*), intent(in) :: cause
    character(:), allocatable :: message
    interface
      subroutine abor1(message)
        character(*), intent(in) :: message
      end subroutine
    end interface
    message = trim(routine)//' (sagitta): '//cause
    write (message_unit, '(a)') message
    flush (message_unit)
    call abor1(message)
    error stop 1
  end subroutine

  subroutine require_success(status)
    integer, intent(in) :: status
    if (status /= sagitta_success) call refuse(sagitta_message())
  end subroutine

  subroutine require_extent(name, extents, needed)
    character(*), intent(in) :: name
    integer, intent(in) :: extents(:), needed(:)
    integer :: axis
    do axis = 1, size(needed)
      if (extents(axis) >= needed(axis)) cycle
      call refuse('dimension '//text(axis)//' of '//name//' is '//text(extents(axis))// &
                  ', and must be at least '//text(needed(axis)))
    end do
  end subroutine

  subroutine require_within(name, values, least, most)
    character(*), intent(in) :: name
    integer, intent(in) :: values(:), least, most
    integer :: i
    do i = 1, size(values)
      if (values(i) >= least .and. values(i) <= most) cycle
      call refuse(name//' must be from '//text(least)//' to '//text(most)//', not '// &
                  text(values(i)))
    end do
  end subroutine

  function text(number)
    integer, intent(in) :: number
    character(:), allocatable :: text
    character(12) :: digits
    write (digits, '(i0)') number
    text = trim(digits)
  end function

  ! Hosts pass flags that are false, so presence alone says nothing.
  logical function is_true(flag)
    logical, intent(in), optional :: flag
    is_true = .false.
    if (present(flag)) is_true = flag
  end function

end module
