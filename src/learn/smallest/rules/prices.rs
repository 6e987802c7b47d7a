//! Prices of the elements in a weighted set cover: the variables of its dual linear program.
//!
//! If no set's elements are together dearer than the set, then no cover costs less than all the elements.

use crate::logic::{Result, poll_now};

/// A set with its cost.
pub struct Set {
    pub elements: Vec<u32>,
    pub cost: f64,
}

impl Set {
    /// The set's cost, less the prices of its elements.
    pub fn reduced_cost(&self, prices: &[f64]) -> f64 {
        self.cost - self.elements.iter().map(|&element| prices[element as usize]).sum::<f64>()
    }
}

/// Prices under which no set is worth more than it costs, as high as we can find, or just above `enough`.
/// They are spread over many elements, so that a rule which covers few examples earns little.
pub fn feasible_prices(sets: &[Set], elements: usize, ceiling: f64, enough: f64) -> Result<Vec<f64>> {
    let mut even = vec![0.0; elements];
    raise_evenly(sets, &mut even, ceiling)?;
    let total = |prices: &[f64]| prices.iter().sum::<f64>();
    if total(&even) > enough {
        return Ok(even);
    }
    let mut tuned = even.clone();
    lagrangian_bound(sets, &Vec::from_iter(0..elements as u32), &mut tuned, ceiling, enough + 1.0, 150)?;
    for set in sets {
        let worth = set.cost - set.reduced_cost(&tuned);
        if worth > set.cost {
            set.elements.iter().for_each(|&element| tuned[element as usize] *= set.cost / worth);
        }
    }
    raise_evenly(sets, &mut tuned, ceiling)?;
    Ok(if total(&tuned) > total(&even) { tuned } else { even })
}

/// Raises all prices at one rate. An element's stops when one of its sets is worth its cost, or at `ceiling`.
pub fn raise_evenly(sets: &[Set], prices: &mut [f64], ceiling: f64) -> Result<()> {
    let mut sets_of = vec![Vec::new(); prices.len()];
    for (number, set) in sets.iter().enumerate() {
        set.elements.iter().for_each(|&element| sets_of[element as usize].push(number));
    }
    // For each set, what its elements may yet gain, and how many of them are rising.
    let mut room =
        Vec::from_iter(sets.iter().map(|set| (set.reduced_cost(prices).max(0.0), set.elements.len())));
    let mut is_rising = vec![true; prices.len()];
    loop {
        poll_now()?;
        let open = room.iter().enumerate().filter(|(_, room)| room.1 > 0);
        let rises = open.map(|(number, &(room, rising))| (room / rising as f64, number));
        let Some((rise, full)) = rises.min_by(|left, right| left.0.total_cmp(&right.0)) else { break };
        for &element in &sets[full].elements {
            if std::mem::take(&mut is_rising[element as usize]) {
                let rise = rise.clamp(0.0, (ceiling - prices[element as usize]).max(0.0));
                prices[element as usize] += rise;
                sets_of[element as usize]
                    .iter()
                    .for_each(|&set| room[set] = (room[set].0 - rise, room[set].1 - 1));
            }
        }
    }
    prices.iter_mut().zip(is_rising).filter(|(_, rising)| *rising).for_each(|(price, _)| *price = ceiling);
    Ok(())
}

/// A lower bound on the cost of covering `elements`, where leaving one out costs `ceiling`. Subgradient
/// steps improve `prices` until the bound is above `enough - 1`.
pub fn lagrangian_bound(
    sets: &[Set],
    elements: &[u32],
    prices: &mut [f64],
    ceiling: f64,
    enough: f64,
    steps: usize,
) -> Result<f64> {
    let (mut best, mut trial, mut slopes) = (f64::MIN, prices.to_vec(), vec![0.0; prices.len()]);
    let (mut rate, mut steps_without_gain) = (1.0, 0);
    for _ in 0..steps {
        poll_now()?;
        elements.iter().for_each(|&element| slopes[element as usize] = 1.0);
        let mut bound: f64 = elements.iter().map(|&element| trial[element as usize]).sum();
        for set in sets {
            let reduced = set.reduced_cost(&trial);
            if reduced < 0.0 {
                bound += reduced;
                set.elements.iter().for_each(|&element| slopes[element as usize] -= 1.0);
            }
        }
        if bound > best {
            (best, steps_without_gain) = (bound, 0);
            prices.copy_from_slice(&trial);
        } else if steps_without_gain == 4 {
            (rate, steps_without_gain) = (rate / 2.0, 0);
        } else {
            steps_without_gain += 1;
        }
        let can_move = |element: usize| {
            if slopes[element] > 0.0 { trial[element] < ceiling } else { trial[element] > 0.0 }
        };
        let movable = elements.iter().map(|&element| element as usize).filter(|&element| can_move(element));
        let norm: f64 = movable.map(|element| slopes[element] * slopes[element]).sum();
        if norm == 0.0 || best > enough - 1.0 + ROUNDING {
            break;
        }
        let step = rate * (enough.min(1.1 * best.max(0.0) + 2.0) - bound) / norm;
        for &element in elements {
            let price = &mut trial[element as usize];
            *price = (*price + step * slopes[element as usize]).clamp(0.0, ceiling);
        }
    }
    Ok(best)
}

/// A bound counts as above a whole number only if it is above it by this much.
pub const ROUNDING: f64 = 1e-4;
