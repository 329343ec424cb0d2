set auto-load off
set debuginfod enabled off
# The C library's own symbols take long to read, and would hide which frames are its.
set debug-file-directory /nonexistent
# One run's later crashes then need not index the program again.
set index-cache directory ../gdb-index
set index-cache enabled on
# Libraries take long to read too, and are needed only after a signal.
set auto-solib-add off
set disable-randomization off
set filename-display absolute
set print frame-arguments presence
set style enabled off
set pagination off
set width 0
set confirm off

# A wrapper script may start the program as its child.
set detach-on-fork off
set schedule-multiple on
set non-stop on

# In optimised code, a frame's own line may be that of a library's header. One just before is not.
define lines_before
  set $back = 1
  while $back < 200
    info line *($pc - $back)
    set $back = $back + 8
  end
end

handle all nostop noprint pass
catch signal SIGSEGV SIGBUS SIGFPE SIGILL SIGABRT
commands
  sharedlibrary
  frame apply 1 -s -q printf "fault address: %p) sp=%p\n", $_siginfo._sifields._sigfault.si_addr, $sp
  frame apply 40 -c lines_before
  echo end of the stack\n
end
