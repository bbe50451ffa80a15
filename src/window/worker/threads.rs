//! The desktop's way of driving the engine and the jobs: a thread for each, with channels to the window.

use std::{
    mem::take,
    sync::{
        Arc,
        atomic::{AtomicBool, AtomicU64, Ordering::Relaxed},
        mpsc::{self, Receiver, RecvTimeoutError, Sender, TryRecvError},
    },
    time::Duration,
};

use super::{
    Event, Outcome, Request, RunId, RunningJob, Wake, Work, Worker,
    engine::{Engine, NextPoll},
    no_run,
};
use crate::{
    error::{Error, Result},
    progress::guarded,
    runs::timeline::Timeline,
    task::{self, system_clock},
};

/// The engine and each job have a pool of their own, so that the system shares the cores between them and none
/// waits for another. A quiet one has a single thread, which on Linux runs only when no other wants its core.
fn own_pool(name: &'static str, is_quiet: bool) -> Result<rayon::ThreadPool> {
    let threads = if is_quiet { 1 } else { rayon::current_num_threads() };
    let builder = rayon::ThreadPoolBuilder::new().num_threads(threads);
    let pool = builder.thread_name(move |index| format!("{name}-{index}")).build().map_err(Error::other)?;
    #[cfg(target_os = "linux")]
    if is_quiet {
        const LOWEST_PRIORITY: i32 = 19;
        // On Linux this holds for the calling thread alone. If it is refused, the job is only less polite.
        let _ = pool.install(|| rustix::process::setpriority_process(None, LOWEST_PRIORITY));
    }
    Ok(pool)
}

/// The window's end of the engine's channels. Dropping it ends the thread.
pub struct Threads {
    orders: Sender<Order>,
    events: Receiver<Event>,
    wake: Wake,
}

enum Order {
    Request(Request),
    /// Asks for copies of these runs, for a job's thread.
    Fork(Vec<RunId>, Sender<Result<Vec<Timeline>>>),
}

impl Threads {
    pub fn spawn(wake: Wake) -> Result<Self> {
        let (orders, inbox) = mpsc::channel();
        let (outbox, events) = mpsc::channel();
        let own = Self { orders, events, wake: wake.clone() };
        let pool = own_pool("solver", false)?;
        let run = move || pool.install(move || serve(&inbox, &outbox, &wake));
        std::thread::Builder::new().name("worker".into()).spawn(run).map_err(Error::other)?;
        Ok(own)
    }

    fn order(&self, order: Order) {
        // The thread outlives its channel, so this cannot fail.
        let _ = self.orders.send(order);
    }
}

impl Worker for Threads {
    fn send(&self, request: Request) {
        self.order(Order::Request(request));
    }

    fn next_event(&self) -> Option<Event> {
        self.events.try_recv().ok()
    }

    fn start_job(&self, works: Vec<Work>, runs: Vec<RunId>) -> Result<Box<dyn RunningJob>> {
        let (reply, copies) = mpsc::channel();
        if runs.is_empty() {
            let _ = reply.send(Ok(Vec::new()));
        } else {
            self.order(Order::Fork(runs, reply));
        }
        let is_quiet = works.iter().all(|work| matches!(work, Work::Check { is_quiet: true, .. }));
        let (sender, results) = mpsc::channel();
        let job = JobThread { shared: Arc::default(), results };
        let shared = job.shared.clone();
        let wake = self.wake.clone();
        let run = move || {
            let progress = |done: f64| {
                shared.done.store(done.to_bits(), Relaxed);
                if shared.is_stopped.load(Relaxed) { Err(Error::other("cancelled")) } else { Ok(()) }
            };
            let deliver = |result| {
                // If nobody listens any more, the tasks have been stopped too.
                let _ = sender.send(result);
                wake();
                Ok(())
            };
            let outcome = guarded(|| {
                let mut timelines = copies.recv().map_err(|_| no_run())??;
                let tasks = works.into_iter().map(|work| work.into_task(take(&mut timelines))).collect();
                progress(0.0)?;
                let pool = own_pool(if is_quiet { "quiet" } else { "job" }, is_quiet)?;
                pool.install(|| task::finish_side_by_side(tasks, &progress, &deliver))
            });
            if let Err(fault) = outcome
                && !shared.is_stopped.load(Relaxed)
            {
                let _ = sender.send(Err(fault));
            }
            // Closing the channel tells the window that all is over.
            drop(sender);
            wake();
        };
        std::thread::Builder::new().spawn(run).map_err(Error::other)?;
        Ok(Box::new(job))
    }
}

fn serve(inbox: &Receiver<Order>, outbox: &Sender<Event>, wake: &Wake) {
    let mut engine = Engine::default();
    let mut next_poll = NextPoll::OnRequest;
    loop {
        let sleep = match next_poll {
            NextPoll::AtOnce => Duration::ZERO,
            NextPoll::After(pause) => pause,
            NextPoll::OnRequest => Duration::MAX,
        };
        let first = match inbox.recv_timeout(sleep) {
            Ok(order) => Some(order),
            Err(RecvTimeoutError::Timeout) => None,
            Err(RecvTimeoutError::Disconnected) => return,
        };
        for order in first.into_iter().chain(inbox.try_iter()) {
            match order {
                Order::Request(request) => engine.receive(request),
                // If the job has been dropped, nobody needs the copies.
                Order::Fork(runs, reply) => drop(reply.send(engine.fork(&runs, &system_clock))),
            }
        }
        next_poll = engine.poll(&system_clock);
        for event in engine.take_events() {
            // If the window has gone, the next look at the inbox ends the thread.
            let _ = outbox.send(event);
            wake();
        }
    }
}

/// Tasks that are being polled side by side.
struct JobThread {
    shared: Arc<Shared>,
    results: Receiver<Result<Outcome>>,
}

#[derive(Default)]
struct Shared {
    /// The bits of the share that is done.
    done: AtomicU64,
    is_stopped: AtomicBool,
}

impl RunningJob for JobThread {
    fn collect(&self, results: &mut Vec<Result<Outcome>>) -> bool {
        loop {
            match self.results.try_recv() {
                Ok(result) => results.push(result),
                Err(TryRecvError::Empty) => return true,
                Err(TryRecvError::Disconnected) => return false,
            }
        }
    }

    fn done(&self) -> f64 {
        f64::from_bits(self.shared.done.load(Relaxed))
    }

    fn stop(&self) {
        self.shared.is_stopped.store(true, Relaxed);
    }
}
