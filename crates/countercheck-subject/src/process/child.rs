//! One process group, watched from the calling thread.

use std::io::{self, PipeReader, PipeWriter, Read, Write};
use std::os::fd::{AsFd, OwnedFd};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::Path;
use std::sync::mpsc::Receiver;
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::process::{Pid, Signal, kill_process_group};

use super::{Limits, interrupted, platform};
use crate::reply::Limit;

/// How much of the end of a stream is always kept. A model of a million variables fits.
const KEPT: usize = 8 << 20;
/// How much a call may write to a stream in all.
const FLOOD: usize = 256 << 20;
/// How often the time and signals are looked at. An exit is noticed at once.
const TICK: Duration = Duration::from_millis(40);

/// Why watching ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum End {
    /// The process exited with this code.
    Code(i32),
    /// The process died of this signal.
    Signal(i32),
    /// The process went past a limit.
    Exceeded(Limit),
}

/// What a process reads.
#[derive(Clone, Copy)]
pub(crate) enum Stdin<'a> {
    Nothing,
    File(&'a Path),
    /// What [`Child::watch`] is given.
    Pipe,
}

/// A running process. Dropping it ends its whole group.
pub(crate) struct Child {
    handle: duct::Handle,
    pid: u32,
    /// Becomes readable on exit, even while a grandchild holds the pipes open.
    exit: Option<OwnedFd>,
    stdin: Option<PipeWriter>,
    reaped: bool,
    /// The wall-clock time of the latest [`Self::watch`].
    pub(crate) took: Duration,
    /// The CPU time of the latest [`Self::watch`], if that was long enough to be measured.
    pub(crate) cpu: Option<Duration>,
    pub(crate) stdout: Stream,
    pub(crate) stderr: Stream,
}

/// Our ends of its standard input, output and error.
type Streams = (Option<PipeWriter>, Stream, Stream);

/// A pipe from the process, and the end of what has come through it.
pub(crate) struct Stream {
    pipe: Option<PipeReader>,
    kept: Vec<u8>,
    total: usize,
    /// How much the last read brought.
    latest: usize,
}

impl Stream {
    fn open() -> io::Result<(Self, PipeWriter)> {
        let (reader, writer) = io::pipe()?;
        rustix::io::ioctl_fionbio(&reader, true)?;
        Ok((Self { pipe: Some(reader), kept: Vec::new(), total: 0, latest: 0 }, writer))
    }

    /// Reads what is there, but not for ever: a flood must not keep the limits from being checked.
    fn drain(&mut self) {
        const AT_ONCE: u64 = 1 << 20;
        let Some(pipe) = &self.pipe else { return };
        // With room for the usual output, one read takes all of it.
        self.kept.reserve(1 << 14);
        let before = self.kept.len();
        let ended = pipe.take(AT_ONCE).read_to_end(&mut self.kept);
        self.latest = self.kept.len() - before;
        self.total += self.latest;
        if ended.is_ok_and(|read| (read as u64) < AT_ONCE) {
            self.pipe = None;
        }
        if self.kept.len() > KEPT + KEPT / 2 {
            self.kept.drain(..self.kept.len() - KEPT);
        }
    }

    /// Hands over what has come so far, and starts counting anew.
    pub(crate) fn take(&mut self) -> Vec<u8> {
        self.total = 0;
        std::mem::take(&mut self.kept)
    }
}

impl Child {
    /// Starts `command` as the leader of a new process group.
    pub(crate) fn start(command: &duct::Expression, stdin: Stdin) -> io::Result<Self> {
        let (command, streams) = Self::connect(command, stdin)?;
        let handle = command.start()?;
        let exit = platform::exit_descriptor(handle.pids()[0]);
        Ok(Self::new(handle, exit, streams))
    }

    /// The same with the fatal signals that it will get, if the system shows them.
    pub(super) fn start_traced(
        command: &duct::Expression,
        stdin: Stdin,
    ) -> io::Result<Option<(Self, Receiver<i32>)>> {
        let (command, streams) = Self::connect(command, stdin)?;
        Ok(platform::start_traced(command)
            .map(|(it, exit, signals)| (Self::new(it, Some(exit), streams), signals)))
    }

    fn connect(
        command: &duct::Expression,
        stdin: Stdin,
    ) -> io::Result<(duct::Expression, Streams)> {
        let ((stdout, to_stdout), (stderr, to_stderr)) = (Stream::open()?, Stream::open()?);
        let (command, stdin) = match stdin {
            Stdin::Nothing => (command.stdin_null(), None),
            Stdin::File(path) => (command.stdin_path(path), None),
            Stdin::Pipe => {
                let (reader, writer) = io::pipe()?;
                rustix::io::ioctl_fionbio(&writer, true)?;
                (command.stdin_file(reader), Some(writer))
            }
        };
        // No `pre_exec` hook here: it would turn the cheap spawn into a full fork.
        let command = (command.stdout_file(to_stdout).stderr_file(to_stderr).unchecked())
            .before_spawn(|command| {
                command.process_group(0);
                Ok(())
            });
        Ok((command, (stdin, stdout, stderr)))
    }

    fn new(handle: duct::Handle, exit: Option<OwnedFd>, (stdin, stdout, stderr): Streams) -> Self {
        let pid = handle.pids()[0];
        Self {
            handle,
            pid,
            exit,
            stdin,
            reaped: false,
            took: Duration::ZERO,
            cpu: None,
            stdout,
            stderr,
        }
    }

    /// Feeds it `input`, and collects its output until `enough` holds of standard output, which
    /// gives `None`, or until it ends or goes past a limit, which ends its whole group.
    pub(crate) fn watch(
        &mut self,
        mut input: &[u8],
        limits: Limits,
        enough: impl Fn(&[u8]) -> bool,
    ) -> io::Result<Option<End>> {
        // A worker lives through many calls, and each is charged for its own time alone.
        let cpu_before = self.stdin.as_ref().and_then(|_| platform::cpu_time(self.pid));
        let started = Instant::now();
        let mut next_look = platform::BETWEEN_WEIGHINGS;
        let exceeded = loop {
            // A run may allow a call only a few ticks, so no wait goes past the limit.
            let left = || limits.time.saturating_sub(started.elapsed());
            if self.finishes_soon(left()) {
                break None;
            }
            if let Some(stdin) = self.stdin.as_mut().filter(|_| !input.is_empty()) {
                match stdin.write(input) {
                    Ok(written) => input = &input[written..],
                    Err(error) if error.kind() == io::ErrorKind::WouldBlock => {}
                    // It has gone; how it went is seen below.
                    Err(_) => input = &[],
                }
            }
            if self.wait_for_news(!input.is_empty(), left())? {
                break None;
            }
            if enough(&self.stdout.kept) {
                self.measure(started, cpu_before);
                return Ok(None);
            }
            if interrupted() {
                return Err(io::ErrorKind::Interrupted.into());
            }
            let elapsed = started.elapsed();
            if elapsed > limits.time {
                break Some(Limit::Time);
            }
            if self.stdout.total.max(self.stderr.total) > FLOOD {
                break Some(Limit::Output);
            }
            if elapsed >= next_look {
                next_look = elapsed + platform::BETWEEN_WEIGHINGS;
                if platform::resident(self.pid) > limits.memory {
                    break Some(Limit::Memory);
                }
            }
        };
        self.measure(started, cpu_before);
        let status = self.end()?;
        self.stdout.drain();
        self.stderr.drain();
        Ok(Some(match (exceeded, status.signal()) {
            (Some(limit), _) => End::Exceeded(limit),
            // A batch system signals every process of a job, not just us.
            (None, Some(_)) if interrupted() => return Err(io::ErrorKind::Interrupted.into()),
            (None, Some(signal)) => End::Signal(signal),
            (None, None) => End::Code(status.code().unwrap_or_default()),
        }))
    }

    /// The kernel counts CPU time in hundredths of a second, so a shorter call is not looked at.
    fn measure(&mut self, started: Instant, cpu_before: Option<Duration>) {
        const MEASURABLE: Duration = Duration::from_millis(30);
        self.took = started.elapsed();
        let total = (self.took >= MEASURABLE).then(|| platform::cpu_time(self.pid)).flatten();
        self.cpu = total.map(|total| total.saturating_sub(cpu_before.unwrap_or_default()));
    }

    /// Gives a program a moment to finish with its output in the pipes. We then wake once for many
    /// writes instead of at each, which counts when a call takes milliseconds.
    fn finishes_soon(&self, left: Duration) -> bool {
        const MOMENT: Duration = Duration::from_millis(20);
        // A pipe that fills within a moment must be emptied at once.
        let is_talkative = self.stdout.latest.max(self.stderr.latest) > 1 << 15;
        let (Some(exit), None, false) = (&self.exit, &self.stdin, is_talkative) else {
            return false;
        };
        // Whatever goes wrong here is met again by the wait that follows.
        poll(&mut [PollFd::new(exit, PollFlags::IN)], Some(&short(MOMENT.min(left)))) == Ok(1)
    }

    /// Sleeps for a tick at most, reads what has come, and says whether the process has exited.
    fn wait_for_news(&mut self, writing: bool, left: Duration) -> io::Result<bool> {
        let watched = [
            self.exit.as_ref().map(|fd| (fd.as_fd(), PollFlags::IN)),
            self.stdout.pipe.as_ref().map(|fd| (fd.as_fd(), PollFlags::IN)),
            self.stderr.pipe.as_ref().map(|fd| (fd.as_fd(), PollFlags::IN)),
            self.stdin.as_ref().filter(|_| writing).map(|fd| (fd.as_fd(), PollFlags::OUT)),
        ];
        let mut fds: Vec<_> =
            watched.iter().flatten().map(|&(fd, on)| PollFd::from_borrowed_fd(fd, on)).collect();
        let tick = if self.exit.is_some() { TICK } else { Duration::from_millis(1) };
        match poll(&mut fds, Some(&short(tick.min(left)))) {
            Ok(_) | Err(rustix::io::Errno::INTR) => {}
            Err(error) => return Err(error.into()),
        }
        let mut ready = fds.iter().map(|fd| !fd.revents().is_empty());
        let [exited, stdout, stderr, _] =
            watched.map(|fd| fd.is_some() && ready.next().unwrap_or(false));
        if stdout {
            self.stdout.drain();
        }
        if stderr {
            self.stderr.drain();
        }
        Ok(exited || self.exit.is_none() && self.handle.try_wait()?.is_some())
    }

    /// Kills the group before reaping its leader, while the id cannot belong to anyone else.
    fn end(&mut self) -> io::Result<std::process::ExitStatus> {
        if !std::mem::replace(&mut self.reaped, true) {
            // This fails only when the group is gone already.
            Pid::from_raw(self.pid as i32).map(|group| kill_process_group(group, Signal::KILL));
        }
        Ok(self.handle.wait()?.status)
    }
}

/// A time of under a second, as `poll` takes it.
fn short(time: Duration) -> Timespec {
    Timespec { tv_sec: 0, tv_nsec: time.subsec_nanos().into() }
}

impl Drop for Child {
    fn drop(&mut self) {
        self.end().ok();
    }
}
