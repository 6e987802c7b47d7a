//! Shares a list of jobs among threads, while the calling thread stays ready for signals.

use crate::logic::{Error, Result, poll_now, until_cancelled};
use once_cell::sync::Lazy;
use rayon::{ThreadPool, ThreadPoolBuilder};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};

/// To wake a worker and move the data to its cache costs some tenths of a millisecond, so less work than this is done
/// alone.
const WORTH_SHARING: Duration = Duration::from_millis(2);
const SPIN: Duration = Duration::from_micros(200);
const BETWEEN_POLLS: Duration = Duration::from_millis(10);

/// `None` on one core, or if the system gives no threads.
static POOL: Lazy<Option<ThreadPool>> = Lazy::new(|| {
    let helpers = std::thread::available_parallelism().ok()?.get() - 1;
    (helpers > 0).then(|| {
        ThreadPoolBuilder::new().num_threads(helpers).thread_name(|_| "ferrogol".to_owned()).build().ok()
    })?
});

/// Calls `work` for each job number below `jobs`, with the state of the thread that takes it, and gives
/// the states back. Which thread takes a job must not matter to the result.
pub fn share<S: Default + Send>(
    threads: usize,
    jobs: usize,
    work: impl Fn(&mut S, usize) -> Result<()> + Sync,
) -> Result<Vec<S>> {
    let (mut own, start, mut done) = (S::default(), Instant::now(), 0);
    // The clock is read when `done` is a power of two, to tell whether the rest is worth sharing.
    let is_worth_sharing = |done: usize| {
        threads > 1 && done.is_power_of_two() && {
            let elapsed = start.elapsed();
            elapsed > WORTH_SHARING / 8 && elapsed.mul_f64((jobs - done) as f64 / done as f64) > WORTH_SHARING
        }
    };
    while done < jobs && !(is_worth_sharing(done) && POOL.is_some()) {
        work(&mut own, done)?;
        done += 1;
    }
    let Some(pool) = (done < jobs).then(|| POOL.as_ref()).flatten() else { return Ok(vec![own]) };

    let helpers = pool.current_num_threads().min(threads - 1);
    let (next, cancelled) = (AtomicUsize::new(done), Arc::new(AtomicBool::new(false)));
    let take_jobs = |state: &mut S| loop {
        // Fewer jobs at a time towards the end, so that the threads finish together.
        let count = (jobs.saturating_sub(next.load(Relaxed)) / (8 * (helpers + 1))).clamp(1, 16);
        let first = next.fetch_add(count, Relaxed);
        if first >= jobs || cancelled.load(Relaxed) {
            return Ok(());
        }
        (first..jobs.min(first + count)).try_for_each(|job| work(state, job))?;
    };
    pool.in_place_scope(|scope| {
        let (sender, receiver) = mpsc::channel();
        for sender in std::iter::repeat_n(sender, helpers) {
            let (take_jobs, cancelled) = (&take_jobs, cancelled.clone());
            scope.spawn(move |_| {
                let mut state = S::default();
                let result = until_cancelled(cancelled, || take_jobs(&mut state));
                drop(sender.send(result.map(|()| state)));
            });
        }
        let finish = || {
            take_jobs(&mut own)?;
            (0..helpers).map(|_| receive(&receiver)).chain([Ok(own)]).collect::<Result<Vec<S>>>()
        };
        finish().inspect_err(|_| cancelled.store(true, Relaxed))
    })
}

fn receive<S>(receiver: &mpsc::Receiver<Result<S>>) -> Result<S> {
    let start = Instant::now();
    loop {
        let waited = if start.elapsed() < SPIN { Duration::ZERO } else { BETWEEN_POLLS };
        match receiver.recv_timeout(waited) {
            Ok(result) => return result,
            Err(mpsc::RecvTimeoutError::Timeout) => poll_now()?,
            Err(mpsc::RecvTimeoutError::Disconnected) => {
                return Err(Error::resource("threads", "a worker died"));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The first job is slow enough for the rest to be worth sharing, whatever the machine.
    fn note_job(done: &mut Vec<usize>, job: usize) -> Result<()> {
        std::thread::sleep(if job == 0 { 2 * WORTH_SHARING } else { Duration::ZERO });
        done.push(job);
        Ok(())
    }

    #[test]
    fn each_job_is_done_once() {
        for (threads, jobs) in [(1, 50), (2, 2), (2, 1000), (4, 333)] {
            let mut done = share(threads, jobs, note_job).unwrap().concat();
            done.sort_unstable();
            assert_eq!(done, Vec::from_iter(0..jobs));
        }
    }

    #[test]
    fn an_error_ends_the_work() {
        let fail_late = |done: &mut Vec<usize>, job| {
            if job == 700 { Err(Error::Interrupted) } else { note_job(done, job) }
        };
        assert!(share(2, 1000, fail_late).is_err());
    }
}
