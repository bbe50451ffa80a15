//! The page's end of the Web Workers. The first has the engine, and the jobs that need its runs. The
//! others are helpers, which share out every other job.

use std::{
    cell::RefCell,
    collections::{BTreeMap, VecDeque},
    rc::Rc,
};

use super::{Order, Report, TaskId, decode, encode};
use crate::{
    error::{Error, Result},
    window::worker::{Event, Outcome, Request, RunId, RunningJob, Work, Worker},
};

/// The place of the engine's worker among the ports.
const SOLVER: usize = 0;

/// The line to one Web Worker. Dropping it ends that worker.
pub trait Port {
    fn post(&self, bytes: &[u8]);

    /// The next message, if one has come. An error means that the worker has died.
    fn receive(&self) -> Result<Option<Vec<u8>>>;
}

pub struct Pool(Rc<RefCell<State>>);

struct State {
    start_worker: Box<dyn Fn() -> Box<dyn Port>>,
    /// A worker is started when it is first needed, and again after it has died.
    ports: Vec<Option<Box<dyn Port>>>,
    events: VecDeque<Event>,
    jobs: BTreeMap<u64, Job>,
    /// The latest number given to a job or a task.
    last_id: u64,
}

#[derive(Default)]
struct Job {
    size: usize,
    waiting: VecDeque<Work>,
    running: Vec<RunningTask>,
    results: Vec<Result<Outcome>>,
}

struct RunningTask {
    id: TaskId,
    port: usize,
    done: f64,
}

struct JobHandle {
    pool: Rc<RefCell<State>>,
    id: u64,
}

impl Pool {
    /// There must be at least one helper.
    pub fn new(helpers: usize, start_worker: impl Fn() -> Box<dyn Port> + 'static) -> Self {
        Self(Rc::new(RefCell::new(State {
            start_worker: Box::new(start_worker),
            ports: (0..=helpers).map(|_| None).collect(),
            events: VecDeque::new(),
            jobs: BTreeMap::new(),
            last_id: 0,
        })))
    }
}

impl State {
    fn post(&mut self, port: usize, order: &Order) -> Result<()> {
        let bytes = encode(order)?;
        self.ports[port].get_or_insert_with(&self.start_worker).post(&bytes);
        Ok(())
    }

    fn start_task(&mut self, job: &mut Job, work: Work, port: usize, runs: Vec<RunId>) {
        self.last_id += 1;
        let id = TaskId(self.last_id);
        match self.post(port, &Order::Start(id, work, runs)) {
            Ok(()) => job.running.push(RunningTask { id, port, done: 0.0 }),
            Err(error) => job.results.push(Err(error)),
        }
    }

    /// Gives a job's waiting works to the helpers that have none of them, the least busy first.
    fn hand_out(&mut self, job: &mut Job) {
        let mut helpers: Vec<usize> = (SOLVER + 1..self.ports.len()).collect();
        helpers.retain(|port| job.running.iter().all(|task| task.port != *port));
        let tasks = || self.jobs.values().flat_map(|job| &job.running);
        helpers.sort_by_key(|port| tasks().filter(|task| task.port == *port).count());
        for port in helpers {
            let Some(work) = job.waiting.pop_front() else { return };
            self.start_task(job, work, port, Vec::new());
        }
    }

    fn listen_to(&mut self, port: usize) -> Result<()> {
        while let Some(line) = &self.ports[port]
            && let Some(bytes) = line.receive()?
        {
            match decode(&bytes)? {
                Report::Event(event) => self.events.push_back(event),
                Report::Progress(id, done) => {
                    let mut tasks = self.jobs.values_mut().flat_map(|job| &mut job.running);
                    if let Some(task) = tasks.find(|task| task.id == id) {
                        task.done = done;
                    }
                }
                Report::Finished(id, result) => {
                    let mut jobs = self.jobs.values_mut();
                    if let Some(job) = jobs.find(|job| job.running.iter().any(|task| task.id == id)) {
                        job.running.retain(|task| task.id != id);
                        job.results.push(result.map(|outcome| *outcome));
                    }
                }
            }
        }
        Ok(())
    }

    /// A panic cannot be caught in a browser, so it ends the worker and all that the worker was doing.
    fn bury(&mut self, port: usize, cause: &Error) {
        let error = Error::other(format!(
            "The solver stopped ({cause}). If the mesh is large, this device may be out of memory: use fewer cells, and press Restart."
        ));
        self.ports[port] = None;
        for job in self.jobs.values_mut().filter(|job| job.running.iter().any(|task| task.port == port)) {
            job.running.retain(|task| task.port != port);
            job.waiting.clear();
            job.results.push(Err(error.clone()));
        }
        if port == SOLVER {
            self.events.push_back(Event::Fault(error));
        }
    }
}

impl Worker for Pool {
    fn send(&self, request: Request) {
        let mut state = self.0.borrow_mut();
        if let Err(error) = state.post(SOLVER, &Order::Request(request)) {
            state.events.push_back(Event::Fault(error));
        }
    }

    fn next_event(&self) -> Option<Event> {
        let mut state = self.0.borrow_mut();
        if state.events.is_empty() {
            for port in 0..state.ports.len() {
                if let Err(cause) = state.listen_to(port) {
                    state.bury(port, &cause);
                }
            }
        }
        state.events.pop_front()
    }

    fn start_job(&self, works: Vec<Work>, runs: Vec<RunId>) -> Result<Box<dyn RunningJob>> {
        let mut state = self.0.borrow_mut();
        let mut job = Job { size: works.len(), waiting: works.into(), ..Job::default() };
        if !runs.is_empty()
            && let Some(work) = job.waiting.pop_front()
        {
            state.start_task(&mut job, work, SOLVER, runs);
        }
        state.hand_out(&mut job);
        state.last_id += 1;
        let id = state.last_id;
        state.jobs.insert(id, job);
        Ok(Box::new(JobHandle { pool: self.0.clone(), id }))
    }
}

impl RunningJob for JobHandle {
    fn collect(&self, results: &mut Vec<Result<Outcome>>) -> bool {
        let mut state = self.pool.borrow_mut();
        let Some(mut job) = state.jobs.remove(&self.id) else { return false };
        state.hand_out(&mut job);
        results.append(&mut job.results);
        let is_running = !job.running.is_empty() || !job.waiting.is_empty();
        state.jobs.insert(self.id, job);
        is_running
    }

    fn done(&self) -> f64 {
        let state = self.pool.borrow();
        let Some(job) = state.jobs.get(&self.id) else { return 1.0 };
        let finished = job.size - job.waiting.len() - job.running.len();
        let under_way: f64 = job.running.iter().map(|task| task.done).sum();
        (finished as f64 + under_way) / job.size.max(1) as f64
    }

    fn stop(&self) {
        let mut state = self.pool.borrow_mut();
        let Some(job) = state.jobs.get_mut(&self.id) else { return };
        job.waiting.clear();
        for task in std::mem::take(&mut job.running) {
            // So short an order is always encoded.
            let _ = state.post(task.port, &Order::Stop(task.id));
        }
    }
}

impl Drop for JobHandle {
    fn drop(&mut self) {
        self.pool.borrow_mut().jobs.remove(&self.id);
    }
}
