! DIST_GRID and GATH_GRID, on arrays of the kind wp.
integer, intent(in) :: way, fields, list(:)
real(wp), target, optional :: pgpg(:, :)
real(wp), target :: pgp(:, :, :)
integer, intent(in), optional :: kproma, kresol, ksort(:)
type(resolution), pointer :: one
real(wp), pointer :: whole(:, :), part(:, :, :)
integer, allocatable :: roots(:), slots(:)
integer :: blocks(2), extents(2), extent, status

one => resolution_of(kresol)
allocate (roots, source=roots_of(one, way, fields, list))
blocks = blocks_of(one, kproma)
extent = sort(fields, ksort, slots)
call require_extent('PGP', shape(pgp), [blocks(1), extent, blocks(2)])
part => pgp(:blocks(1), :extent, :blocks(2))
nullify (whole)
extents = [int(sum(one%rings%points)), count(roots == one%ranks%rank - 1)]
if (extents(2) > 0) then
  if (.not. present(pgpg)) call refuse('PGPG is needed on a rank that has whole fields')
  call require_extent('PGPG', shape(pgpg), extents)
  whole => pgpg(:extents(1), :extents(2))
end if

call make_plan()
if (way == scatter) then
  call plan%scatter_values(whole, part, status=status, roots=roots, slots=slots)
else
  call plan%gather_values(part, whole, status=status, roots=roots)
end if
call require_success(status)
