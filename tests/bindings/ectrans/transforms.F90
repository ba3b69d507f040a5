! The four transforms, on strided sections of arrays that are too large.
module transforms
  use layouts
  use ledger
  use parkind1, only: jprb
  implicit none
  private
  public :: check_transforms, check_joint_list

#include "dir_trans.h"
#include "dir_transad.h"
#include "inv_trans.h"
#include "inv_transad.h"

  ! PSPSCALAR with PGP, or PSPSC2, PSPSC3A and PSPSC3B with their own grid arrays.
  integer, parameter, public :: one_list = 1, own_arrays = 2
  integer, parameter :: levels = 5, most_fields = 70

  ! What the callback was given for each order: its integers, cos^2, and each row's sum of squares.
  integer, allocatable :: seen_counts(:, :)
  real(jprb), allocatable :: seen_cosines(:, :), seen_rows(:, :)

contains

  ! It damps u, and adds to every row on every ring, the more the higher the row.
  subroutine callback(order, first, rings, fields, cosines, matrix, first_u, winds, scalars, &
                      indices)
    integer, intent(in) :: order, first, rings, fields, first_u, winds, scalars, indices(winds)
    real(jprb), intent(in) :: cosines(rings)
    real(jprb), intent(inout) :: matrix(2*fields, 0:rings + 1)
    integer :: row, ring
    seen_counts(:, order) = seen_counts(:, order) + [1, first, rings, fields, first_u, winds, &
                                                     scalars, sum(indices)]
    seen_cosines(:, order) = cosines
    seen_rows(:2*fields, order) = sum(matrix(:, first:rings + 1 - first)**2, 2)
    do ring = first, rings + 1 - first
      matrix(first_u:first_u + 2*winds - 1, ring) = matrix(first_u:first_u + 2*winds - 1, &
        ring)*cosines(ring)
      do row = 1, 2*fields, 1 + merge(1, 0, order == 0)
        matrix(row, ring) = matrix(row, ring) + noise(order + row, ring)*cosines(ring)/10
      end do
    end do
  end subroutine

  ! `flags` has a bit each for LDSCDERS, LDVORGP, LDDIVGP, LDUVDER, the callback, and leaving out
  ! the winds.
  subroutine check_transforms(one, style, flags, proma)
    type(layout), intent(in) :: one
    integer, intent(in) :: style, flags, proma
    ! The variables: vorticity, divergence, PSPSCALAR or PSPSC2, two of PSPSC3A, one of PSPSC3B.
    real(jprb), target :: spectra(2*levels + 2, one%reals + 2, 6)
    real(jprb), allocatable, target :: grid(:, :, :)
    real(jprb), pointer, dimension(:, :) :: vor, div, scalar, sc2
    real(jprb), pointer, dimension(:, :, :) :: sc3a, sc3b, gp, gp2
    real(jprb), pointer, dimension(:, :, :, :) :: gpuv, gp3a, gp3b, all
    integer, allocatable, dimension(:) :: vuv, vsc, v2, v3a, v3b
    logical :: f(0:5)
    integer :: k, blocks

    write (topic, '(4(a,i0))') 'resolution ', one%number, ', style ', style, ', flags ', flags, &
      ', KPROMA ', proma
    f = btest(flags, [(k, k=0, 5)])
    blocks = (one%points - 1)/proma + 2
    allocate (grid(proma + 2, 2*most_fields + 10, blocks))
    all(1:proma + 2, 1:levels + 1, 1:25, 1:blocks) => grid
    nullify (vor, div, scalar, sc2, sc3a, sc3b, gp, gp2, gpuv, gp3a, gp3b)
    if (.not. f(5)) then
      vuv = [1, level_sets, 1]
      ! Here ecTrans takes no spare rows.
      vor => spectra(:2*count(vuv == level_set):2, :, 1)
      div => spectra(:2*count(vuv == level_set):2, :, 2)
      if (style == own_arrays) gpuv => all(:, :3, 1:7, :)
    end if
    if (style == one_list) then
      scalar => spectra(2::2, :, 3)
      vsc = [(mod(k, level_sets) + 1, k=1, levels)]
    else
      v2 = [level_sets]
      v3a = [((k - 1)*level_sets/levels + 1, k=1, levels)]
      v3b = [level_sets, 1]
      sc2 => spectra(1:1, :, 3)
      sc3a => spectra(:count(v3a == level_set), :, 4:5)
      sc3b => spectra(2*count(v3b == level_set):1:-2, :, 6:6)
    end if
    if (style == own_arrays) then
      k = merge(3, 1, f(0))
      gp2 => all(:, :2*k:2, 8, :)
      gp3a => all(:, :levels, 9:8 + 4*k:2, :)
      gp3b => all(:, 2:3, 22:21 + k, :)
    else
      gp => grid(:, ::2, :)
    end if

    call fill(has_values=.false.)
    if (f(4)) then
      allocate (seen_counts(8, 0:one%t), source=0)
      allocate (seen_cosines(size(one%rings), 0:one%t), seen_rows(2*most_fields, 0:one%t), &
                source=0.0_jprb)
      call inv_trans(vor, div, scalar, sc3a, sc3b, sc2, callback, f(0), f(1), f(2), f(3), .false., &
                     proma, vuv, vsc, one%number, v3a, v3b, v2, gp, gpuv, gp3a, gp3b, gp2)
      call note('the callback''s counts', pack(seen_counts, .true.))
      call note('the callback''s cosines', pack(seen_cosines, .true.))
      do k = 1, size(seen_rows, 1), 2
        call note('the callback''s rows', pack(seen_rows(k:k + 1, :), .true.))
      end do
      deallocate (seen_counts, seen_cosines, seen_rows)
    else
      call inv_trans(pspvor=vor, pspdiv=div, pspscalar=scalar, pspsc3a=sc3a, pspsc3b=sc3b, &
                     pspsc2=sc2, ldscders=f(0), ldvorgp=f(1), lddivgp=f(2), lduvder=f(3), &
                     kproma=proma, kvsetuv=vuv, kvsetsc=vsc, kresol=one%number, kvsetsc3a=v3a, &
                     kvsetsc3b=v3b, kvsetsc2=v2, pgp=gp, pgpuv=gpuv, pgp3a=gp3a, pgp3b=gp3b, &
                     pgp2=gp2)
    end if
    call note_grid('INV_TRANS')

    call fill(has_values=.true.)
    call inv_transad(vor, div, scalar, sc3a, sc3b, sc2, callback, f(0), f(1), f(2), f(3), proma, &
                     vuv, vsc, one%number, v3a, v3b, v2, gp, gpuv, gp3a, gp3b, gp2)
    call note_spectra('INV_TRANSAD')
    if (iand(flags, 31) /= 0) return

    call fill(has_values=.true.)
    spectra = untouched
    call dir_trans(vor, div, scalar, sc3a, sc3b, sc2, .false., proma, vuv, vsc, one%number, &
                   v3a, v3b, v2, gp, gpuv, gp3a, gp3b, gp2)
    call note_spectra('DIR_TRANS')

    call fill(has_values=.false.)
    call dir_transad(vor, div, scalar, sc3a, sc3b, sc2, proma, vuv, vsc, one%number, &
                     v3a, v3b, v2, gp, gpuv, gp3a, gp3b, gp2)
    call note_grid('DIR_TRANSAD')
    call note_spectra('DIR_TRANSAD')

  contains

    subroutine fill(has_values)
      logical, intent(in) :: has_values
      integer :: i, j, v
      spectra = reshape(noise(rank, [(i, i=1, size(spectra))]), shape(spectra))
      if (any(one%orders == 0)) then
        spectra(:, 2:2*(one%t + 1):2, :) = 0
        spectra(:, 1, :2) = 0
      end if
      grid = untouched
      do v = 1, size(all, 3)
        do j = 1, merge(size(all, 2), 0, has_values)
          call fill_field(one, all(:, j, v, :), proma, 10*v + j)
        end do
      end do
    end subroutine

    subroutine note_grid(name)
      character(*), intent(in) :: name
      character(4) :: number
      integer :: j
      do j = 1, size(grid, 2)
        write (number, '(i4)') j
        call note(name//', field'//number, whole_field(one, grid(:, j, :), proma))
      end do
    end subroutine

    subroutine note_spectra(name)
      character(*), intent(in) :: name
      character(6) :: numbers
      integer :: j, v
      do v = 1, size(spectra, 3)
        do j = 1, size(spectra, 1)
          write (numbers, '(2i3)') j, v
          call note(name//', row and variable'//numbers, spectra(j, :, v))
        end do
      end do
    end subroutine

  end subroutine

  ! ecTrans 1.1 refuses PGP for these arrays, so the stand-in is compared with itself.
  subroutine check_joint_list(one)
    type(layout), intent(in) :: one
    real(jprb) :: spectra(7, one%reals), joint(one%points, 21, 1), plain(one%points, 21, 1)
    integer :: i
    spectra = reshape(noise(rank, [(i, i=1, size(spectra))]), shape(spectra))
    call inv_trans(pspscalar=spectra, kvsetsc=spread(1, 1, 7), ldscders=.true., kresol=one%number, &
                   pgp=plain)
    call inv_trans(pspsc2=spectra(1:1, :), pspsc3a=reshape([spectra(2:3, :), spectra(4:5, :)], &
      [2, one%reals, 2]), pspsc3b=reshape(spectra(6:7, :), [2, one%reals, 1]), kvsetsc2=[1], &
                   kvsetsc3a=[1, 1], kvsetsc3b=[1, 1], ldscders=.true., kresol=one%number, &
                   pgp=joint)
    call expect(all(joint == plain), 'a joint list in PGP')
  end subroutine

end module
