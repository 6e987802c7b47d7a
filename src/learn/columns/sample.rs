//! The rows to learn from, joined to the rows that they reach.

use crate::learn::bits::Bits;
use crate::learn::weighted::Penalty;
use crate::learn::workers;
use crate::logic::{Error, Result, poll, poll_now};
use crate::tables::linked::{Cells, Check, Kind, Linked, NONE, Step};
use rustc_hash::FxHashMap;
use std::ops::Range;
use std::sync::Arc;
use std::time::Instant;

/// A scan tries a threshold at the end of each bin. The best is then tuned, so more bins would only take longer.
const ORDERED_BINS: usize = 32;
/// The rarer labels of a category share a bin, and get no test.
pub const RARE: u8 = 253;
pub const MISSING: u8 = 254;
/// A link on the way to the cell refers to no row. That passes no test.
pub const NO_ROW: u8 = 255;
const MAX_JOINED_ROWS: usize = 100_000_000;

pub struct Settings {
    /// The fewest rows that a rule may cover.
    pub fewest_rows: usize,
    pub most_tests: usize,
    /// Rules are added until there are so many, and then the least useful are removed.
    pub most_rules: usize,
    pub beam_width: usize,
    /// The cost of naming a test is multiplied by this.
    pub price: f64,
    /// Each test of a rule but one costs so many nats more.
    pub joining_cost: f64,
    /// And so many more for each rule that has a test.
    pub rule_cost: f64,
    /// The penalty on the weights.
    pub penalty: Penalty,
    pub threads: usize,
    /// No rule is added or revised after this.
    pub deadline: Option<Instant>,
}

/// Path 0 is the target's table, and `paths[n]` is path `n + 1`.
pub struct Language {
    pub paths: Vec<Path>,
    pub tested: Vec<Tested>,
}

/// A step from the end of an earlier path. The costs here are in nats.
pub struct Path {
    pub from: usize,
    pub step: Step,
    pub cost: f64,
}

/// A field of the table where a path ends.
pub struct Tested {
    pub path: usize,
    pub field: usize,
    pub cost: f64,
}

pub struct Bins {
    pub of_row: Vec<u8>,
    /// The greatest value in each bin.
    pub ends: Vec<f64>,
}

pub struct Attribute<'a> {
    pub path: usize,
    /// The first frame that has it.
    pub frame: usize,
    pub kind: Kind,
    pub cells: &'a Cells,
    pub bins: Arc<Bins>,
    /// The cost of a test, with the price included.
    pub cost: f64,
    /// Of all the frame's rows.
    pub summary: Summary,
}

/// For each example, the bins that decide whether one of its rows passes a test. Of a category that is each different
/// bin. Otherwise it is the least and the greatest, and then `MISSING` if a cell is.
#[derive(Default)]
pub struct Summary {
    pub bins: Vec<u8>,
    /// Empty in frame 0, where each example has one bin.
    pub starts: Vec<u32>,
}

/// The join along a path whose last step goes down. Frame 0 has the examples themselves.
pub struct Frame {
    pub path: usize,
    pub parent: usize,
    pub cost: f64,
    /// Where each example's rows start.
    starts: Vec<usize>,
    /// For each path that the frame has, the row of that path's table in each row of the join.
    pub rows: FxHashMap<usize, Vec<u32>>,
}

impl Frame {
    pub fn size(&self) -> usize {
        self.starts[self.starts.len() - 1]
    }

    #[inline]
    pub fn of(&self, example: usize) -> Range<usize> {
        self.starts[example]..self.starts[example + 1]
    }
}

pub struct Sample<'a> {
    pub settings: Settings,
    pub frames: Vec<Frame>,
    pub attributes: Vec<Attribute<'a>>,
    /// The class of each example, and the examples of each class.
    pub labels: Vec<usize>,
    pub classes: Vec<Bits>,
    pub all: Bits,
    /// `n ln n` for each number of examples.
    pub times_log: Vec<f64>,
}

impl<'a> Sample<'a> {
    /// `classes` has the rows of each class.
    pub fn new(
        linked: &'a Linked,
        language: &Language,
        classes: &[Vec<u32>],
        settings: Settings,
    ) -> Result<Self> {
        let mut examples: Vec<(u32, usize)> = classes
            .iter()
            .zip(0..)
            .flat_map(|(rows, class)| rows.iter().map(move |&row| (row, class)))
            .collect();
        examples.sort_unstable();
        let (rows, labels): (Vec<u32>, Vec<usize>) = examples.into_iter().unzip();
        let count = rows.len();
        let of_class = |class| Bits::of(count, (0..count).filter(|&example| labels[example] == class));
        let classes = (0..classes.len()).map(of_class).collect();
        let (frames, frame_of) = frames(linked, &language.paths, &rows, settings.price)?;
        let compute = |(): &mut (), number: usize| linked.prepare([language.tested[number].field]);
        workers::share(settings.threads, language.tested.len(), compute)?;
        let all = Bits::of(count, 0..count);
        let times_log = (0..=count).map(|n| n as f64 * (n.max(1) as f64).ln()).collect();
        let mut sample = Self { settings, frames, attributes: Vec::new(), labels, classes, all, times_log };
        let mut binned = FxHashMap::default();
        for &Tested { path, field, cost } in &language.tested {
            poll_now()?;
            let (kind, cells) = (linked.fields[field].kind, linked.cells(field)?);
            let bins: &Arc<Bins> = binned.entry(field).or_insert_with(|| Arc::new(Bins::new(kind, cells)));
            let cost = sample.settings.price * (cost + (bins.ends.len().max(2) as f64).ln());
            let (frame, bins, summary) = (frame_of[path], bins.clone(), Summary::default());
            let mut attribute = Attribute { path, frame, kind, cells, bins, cost, summary };
            attribute.summary = match frame {
                0 => {
                    let bins = sample.frames[0].rows[&path].iter().map(|&row| attribute.bin(row)).collect();
                    Summary { bins, starts: Vec::new() }
                }
                _ => attribute
                    .summarise(&sample.frames[frame], (0..count).map(|at| sample.frames[frame].of(at))),
            };
            sample.attributes.push(attribute);
        }
        Ok(sample)
    }

    /// The classes that get rules.
    pub fn learned_classes(&self) -> Range<usize> {
        usize::from(self.classes.len() == 2)..self.classes.len()
    }
}

/// The frames, and the first frame of each path.
fn frames(linked: &Linked, paths: &[Path], examples: &[u32], price: f64) -> Result<(Vec<Frame>, Vec<usize>)> {
    linked.prepare(paths.iter().flat_map(|path| &path.step.checks).flat_map(Check::inputs))?;
    let rows = FxHashMap::from_iter([(0, examples.to_vec())]);
    let mut frames =
        vec![Frame { path: 0, parent: 0, cost: 0.0, starts: (0..=examples.len()).collect(), rows }];
    let (mut frame_of, mut all_sources, mut total) = (vec![0], Vec::new(), 0);
    for (Path { from, step, cost }, path) in paths.iter().zip(1..) {
        let parent = frame_of[*from];
        let (mut starts, mut sources, mut reached) = (vec![0], Vec::new(), Vec::new());
        let from_rows = &frames[parent].rows[from];
        for (example, &origin) in examples.iter().enumerate() {
            for source in frames[parent].of(example) {
                poll()?;
                let row = Some(from_rows[source]).filter(|&row| row != NONE);
                let mut next = row.into_iter().flat_map(|row| linked.reached(step, row, origin));
                if step.is_down {
                    reached.extend(next);
                    sources.resize(reached.len(), source);
                } else {
                    reached.push(next.next().unwrap_or(NONE));
                }
                if total + reached.len() > MAX_JOINED_ROWS {
                    let why =
                        format!("the rows reach over {MAX_JOINED_ROWS} others; use --sample or --ignore");
                    return Err(Error::resource("joined_rows", why));
                }
            }
            starts.push(reached.len());
        }
        if step.is_down {
            frames.push(Frame { path, parent, cost: price * cost, starts, rows: FxHashMap::default() });
            all_sources.push(sources);
        }
        frame_of.push(if step.is_down { frames.len() - 1 } else { parent });
        total += reached.len();
        frames[frame_of[path]].rows.insert(path, reached);
    }
    // A frame also has the rows of the one before it, so that a condition can test both.
    for (sources, frame) in all_sources.iter().zip(1..) {
        let earlier = frames[frames[frame].parent].rows.iter().filter(|_| frames[frame].parent > 0);
        let repeated = |rows: &Vec<u32>| sources.iter().map(|&source| rows[source]).collect();
        let inherited = Vec::from_iter(earlier.map(|(&path, rows)| (path, repeated(rows))));
        frames[frame].rows.extend(inherited);
    }
    Ok((frames, frame_of))
}

impl Bins {
    fn new(kind: Kind, cells: &Cells) -> Self {
        let mut counts = vec![0; cells.values.len()];
        cells.codes.iter().filter(|&&code| code != NONE).for_each(|&code| counts[code as usize] += 1);
        let (mut of_code, mut ends) = (vec![RARE; counts.len()], Vec::new());
        if kind == Kind::Category {
            let mut commonest = Vec::from_iter(0..counts.len());
            commonest.sort_by_key(|&code| std::cmp::Reverse(counts[code]));
            for (code, bin) in commonest.into_iter().zip(0..RARE) {
                of_code[code] = bin;
                ends.push(cells.values[code]);
            }
        } else {
            // The bins are of equal size, but for narrow ones at both ends, where a rare class often is.
            let (mut left, mut filled): (usize, usize) = (counts.iter().sum(), 0);
            let (known, is_few) = (left, counts.len() <= ORDERED_BINS);
            for (code, count) in counts.into_iter().enumerate() {
                of_code[code] = ends.len() as u8;
                (left, filled) = (left - count, filled + count);
                let nearest_end = left.min(known - left - filled).max(known / 512);
                if is_few || filled >= nearest_end.min(known.div_ceil(ORDERED_BINS)) || left == 0 {
                    ends.push(cells.values[code]);
                    filled = 0;
                }
            }
        }
        let of_row =
            cells.codes.iter().map(|&code| *of_code.get(code as usize).unwrap_or(&MISSING)).collect();
        Self { of_row, ends }
    }
}

impl Attribute<'_> {
    #[inline]
    fn bin(&self, row: u32) -> u8 {
        *self.bins.of_row.get(row as usize).unwrap_or(&NO_ROW)
    }

    /// `groups` has some rows of `frame` for each example.
    pub fn summarise(&self, frame: &Frame, groups: impl Iterator<Item: Iterator<Item = usize>>) -> Summary {
        let (rows, mut summary) = (&frame.rows[&self.path], Summary { bins: Vec::new(), starts: vec![0] });
        let mut last_seen = [usize::MAX; 256];
        for (example, group) in groups.enumerate() {
            let bins = group.map(|joined| self.bin(rows[joined]));
            if self.kind == Kind::Category {
                let is_new = |&bin: &u8| std::mem::replace(&mut last_seen[bin as usize], example) != example;
                summary.bins.extend(bins.filter(is_new));
            } else {
                let (mut least, mut greatest, mut has_missing) = (NO_ROW, 0, false);
                for bin in bins {
                    least = least.min(bin);
                    greatest = greatest.max(if bin < MISSING { bin } else { 0 });
                    has_missing |= bin == MISSING;
                }
                if least < MISSING {
                    summary.bins.extend([least, greatest]);
                }
                if has_missing {
                    summary.bins.push(MISSING);
                }
            }
            summary.starts.push(summary.bins.len() as u32);
        }
        summary
    }
}
