! Gives an inquiry's optional argument its value. An array may be longer than needed.
module ectrans_answers
  use, intrinsic :: iso_fortran_env, only: real32, real64
  use ectrans_errors, only: require_extent
  implicit none
  private
  public :: give

  interface give
    module procedure give_number, give_list, give_table, give_flags, give_singles, give_doubles
  end interface

contains

  subroutine give_number(value, key)
    integer, intent(in) :: value
    integer, intent(out), optional :: key
    if (present(key)) key = value
  end subroutine

  subroutine give_list(values, name, key)
    integer, intent(in) :: values(:)
    character(*), intent(in) :: name
    integer, intent(inout), optional :: key(:)
    if (.not. present(key)) return
    call require_extent(name, shape(key), shape(values))
    key(:size(values)) = values
  end subroutine

  subroutine give_table(values, name, key)
    integer, intent(in) :: values(:, :)
    character(*), intent(in) :: name
    integer, intent(inout), optional :: key(:, :)
    if (.not. present(key)) return
    call require_extent(name, shape(key), shape(values))
    key(:size(values, 1), :size(values, 2)) = values
  end subroutine

  subroutine give_flags(values, name, key)
    logical, intent(in) :: values(:)
    character(*), intent(in) :: name
    logical, intent(inout), optional :: key(:)
    if (.not. present(key)) return
    call require_extent(name, shape(key), shape(values))
    key(:size(values)) = values
  end subroutine

  subroutine give_singles(values, name, key)
    real(real32), intent(in) :: values(:)
    character(*), intent(in) :: name
    real(real32), intent(inout), optional :: key(:)
    if (.not. present(key)) return
    call require_extent(name, shape(key), shape(values))
    key(:size(values)) = values
  end subroutine

  subroutine give_doubles(values, name, key)
    real(real64), intent(in) :: values(:)
    character(*), intent(in) :: name
    real(real64), intent(inout), optional :: key(:)
    if (.not. present(key)) return
    call require_extent(name, shape(key), shape(values))
    key(:size(values)) = values
  end subroutine

end module
