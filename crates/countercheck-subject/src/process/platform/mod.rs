//! All that differs between Linux and other systems, such as macOS.
//!
//! Memory is sampled as it is resident, and address space is left alone: Java, sanitizers and d4
//! all reserve far more than they touch.

#[cfg(target_os = "linux")]
mod linux;
#[cfg(any(test, not(target_os = "linux")))]
mod portable;
#[cfg(target_os = "linux")]
mod tracer;

#[cfg(not(target_os = "linux"))]
pub(super) use portable::*;
#[cfg(target_os = "linux")]
pub(super) use {linux::*, tracer::*};

#[cfg(test)]
mod tests {
    use std::os::unix::process::CommandExt;
    use std::process::{Command, Stdio};

    use super::{portable, *};

    #[test]
    fn both_ways_find_a_process_and_weigh_it() {
        if which::which("ps").is_err() {
            assert!(std::env::var_os("COUNTERCHECK_NO_SKIP").is_none(), "ps is not installed");
            return eprintln!("SKIPPED: ps is not installed");
        }
        let mark = format!("/a folder/{}", std::process::id());
        let mut cat = Command::new("cat");
        cat.env("MARK", &mark).process_group(0).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut cat = cat.spawn().unwrap();
        // Once it echoes, it has loaded all that it will.
        std::io::Write::write_all(cat.stdin.as_mut().unwrap(), b"x").unwrap();
        std::io::Read::read_exact(cat.stdout.as_mut().unwrap(), &mut [0]).unwrap();
        for script in [LIST_MARKED, portable::LIST_MARKED] {
            let listed = duct::cmd!("sh", "-c", script, "sh", "MARK", &mark).read().unwrap();
            assert_eq!(listed, cat.id().to_string());
        }
        let (own, other) = (resident(cat.id()), portable::resident(cat.id()));
        assert!(own > 0 && (own / 2..own * 2).contains(&other), "{own} {other}");
        assert!(
            portable::exit_descriptor(cat.id()).is_none()
                && portable::cpu_time(cat.id()).is_none()
                && portable::start_traced(duct::cmd!("true")).is_none()
                && portable::BETWEEN_WEIGHINGS >= BETWEEN_WEIGHINGS
        );
        cat.wait().unwrap();
    }
}
