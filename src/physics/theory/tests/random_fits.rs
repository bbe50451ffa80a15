//! Fits to runs of random plasmas, against the roots that `every_root` holds to independent equations.

use std::cell::Cell;

use super::{plasmas::Plasma, *};

/// A fit is right if its wave is a root, within twice its uncertainty or a thousandth, and grows if any root does. It may instead be
/// silent, or have a remark. Remarks or not, the uncertainty must cover the root 19 times in 20, and a wave that grows
/// by two e-foldings must be fitted as often.
#[test]
fn a_fit_to_a_random_plasma_is_right_or_says_that_it_is_not() {
    /// Steps times velocity cells.
    const MOST_WORK: f64 = 1e5;
    let [spoken, covered, growing, caught] = [0; 4].map(Cell::new);
    let count = |counter: &Cell<u32>, counts: bool| counter.set(counter.get() + u32::from(counts));
    let tally = try_random_cases(24, |random| {
        let plasma = Plasma::any(random);
        let method = random.pick(&["semi-lagrangian", "semi-lagrangian", "implicit", "implicit4"]);
        let setup = plasma.setup(random.scale(8.0..30.0), random.number(0.8..2.0));
        let setup = setup.with(&[&format!("scheme.method={method}")]).ok()?;
        let cells: usize = setup.species.iter().map(|species| species.cells).sum();
        if plasma.end_time / setup.time_step(0.0) * cells as f64 > MOST_WORK {
            return None;
        }
        let found = fit::fit_mode(&run(&setup).1, 0, f64::INFINITY);
        let prediction = Prediction::new(&setup);
        let fastest = prediction.excited[0][0].root;
        let grows_well = fastest.gamma * plasma.end_time > 2.0;
        count(&growing, grows_well);
        count(&caught, grows_well && found.as_ref().is_ok_and(|fit| fit.lead.gamma > 0.0));
        let Ok(fit) = &found else { return Some(Judgement::Declined) };
        let root = prediction.nearest(0, fit.lead.frequency()).unwrap();
        let error = (root.complex() - fit.lead.frequency()).norm();
        count(&spoken, true);
        count(&covered, error <= fit.uncertainty);
        if error > fit.uncertainty {
            println!(
                "Not covered: {:?} ± {:.1e} is {error:.1e} from {root:?}\n{plasma:?}",
                fit.lead, fit.uncertainty
            );
        }
        if !Comparison::new(&prediction, 0, &found).remarks(1).is_empty() {
            return Some(Judgement::Declined);
        }
        let is_far = error > (2.0 * fit.uncertainty).max(1e-3 * root.complex().norm());
        let account = || format!("{fit:?} against {root:?}\n{plasma:?}");
        Some(Judgement::unless(is_far || fastest.grows() && fit.lead.gamma <= 0.0, account))
    });
    let [spoken, covered, growing, caught] = [spoken, covered, growing, caught].map(Cell::into_inner);
    println!("{covered} of {spoken} fits cover their root; {caught} of {growing} growing waves are fitted");
    assert!(20 * covered >= 19 * spoken && 20 * caught >= 19 * growing && growing > 0);
    assert!(tally.right > 2 * tally.declined);
}
