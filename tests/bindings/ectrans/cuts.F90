! Prints the runs of points that the stand-in gives the ranks of ecTrans's benchmark, as lines of a
! rank, a first point and a length.
!
!     cuts RANKS POINTS_OF_EACH_RING...
program cuts
  implicit none
#include "setup_trans.h"
#include "setup_trans0.h"
#include "trans_inq.h"
  character(12) :: word
  integer, allocatable :: numbers(:), columns(:), first_rings(:), last_rings(:), first_rows(:)
  integer, allocatable :: starts(:, :), lengths(:, :)
  integer :: bands, band, column, ring, row, i

  allocate (numbers(0:command_argument_count() - 1))
  do i = 0, ubound(numbers, 1)
    call get_command_argument(i + 1, word)
    read (word, *) numbers(i)
  end do
  associate (ranks => numbers(0), rings => numbers(1:))
    allocate (columns(ranks), first_rings(ranks), last_rings(ranks), first_rows(ranks))
    allocate (starts(size(rings) + ranks, ranks), lengths(size(rings) + ranks, ranks))
    call setup_trans0(kprgpns=ranks, ldmpoff=.true., ldeq_regions=.true., k_regions_ns=bands, &
                      k_regions=columns)
    call setup_trans(0, size(rings), kloen=rings, ldsplit=.true., ldgridonly=.true.)
    call trans_inq(kfrstlat=first_rings, klstlat=last_rings, kptrfrstlat=first_rows, ksta=starts, &
                   konl=lengths)
    do band = 1, bands
      do column = 1, columns(band)
        do ring = first_rings(band), last_rings(band)
          row = first_rows(band) + ring - first_rings(band)
          print *, sum(columns(:band - 1)) + column, sum(rings(:ring - 1)) + starts(row, column), &
            lengths(row, column)
        end do
      end do
    end do
  end associate
end program
