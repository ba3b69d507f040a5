! In dialect 1.7, one program has a resolution of each precision.
program both_precisions
  use ec_parkind, only: jprd, jprm
  implicit none
#include "inv_trans_dp.h"
#include "inv_trans_sp.h"
#include "setup_trans0.h"
#include "setup_trans_dp.h"
#include "setup_trans_sp.h"
#include "trans_end_sp.h"
  real(jprd) :: double(32, 1, 1)
  real(jprm) :: single(8, 1, 1)
  integer :: numbers(2)
  call setup_trans0(kmax_resol=2)
  call setup_trans_dp(0, 4, kresol=numbers(1))
  call setup_trans_sp(0, 2, kresol=numbers(2))
  call inv_trans_dp(pspscalar=reshape([3.0_jprd, 0.0_jprd], [1, 2]), kresol=numbers(1), pgp=double)
  call inv_trans_sp(pspscalar=reshape([5.0_jprm, 0.0_jprm], [1, 2]), kresol=numbers(2), pgp=single)
  call trans_end_sp()
  if (.not. (all(numbers == [1, 2]) .and. all(abs(double - 3) < 1e-15) .and. &
             all(abs(single - 5) < 1e-6))) then
    error stop 1
  end if
end program
