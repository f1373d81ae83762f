! Reads a count and that many points from points.bin. Writes to values.bin the CPU time that
! MadGraph's SMATRIX takes for all of them, and its values.
program driver
  implicit none
  integer :: count, legs, k
  double precision :: start, finish, unused
  double precision, allocatable :: points(:, :, :), values(:)

  call setpara('param_card.dat')
  open(11, file='points.bin', access='stream', status='old')
  read(11) count, legs
  allocate(points(4, legs, count), values(count))
  read(11) points

  ! In its first calls it learns which helicities vanish.
  do k = 1, 25
    call smatrix(points(:, :, mod(k, count) + 1), unused)
  end do
  call cpu_time(start)
  do k = 1, count
    call smatrix(points(:, :, k), values(k))
  end do
  call cpu_time(finish)

  open(12, file='values.bin', access='stream', status='replace')
  write(12) finish - start, values
end program
