//! Places a graph in layers, from the top down: Sugiyama's method, with barycentres for the order.

use crate::limits::{Budget, Limit};
use crate::render::typeset::canvas::Point;
use crate::syntax::finishing_order;

const GAP_BETWEEN_NODES: f64 = 28.0;
const GAP_BESIDE_EDGES: f64 = 14.0;
const GAP_BETWEEN_LAYERS: f64 = 52.0;
const SWEEPS: usize = 12;

pub(super) struct Layout {
    pub centres: Vec<Point>,
    /// For each edge, from its upper end down: the points where it leaves a layer and enters the next, in
    /// pairs. An edge from a node to itself has none.
    pub routes: Vec<Vec<Point>>,
    pub size: Point,
}

/// A node, or the place where an edge crosses a layer.
#[derive(Clone, Default)]
struct Slot {
    layer: usize,
    size: Point,
    x: f64,
    above: Vec<usize>,
    below: Vec<usize>,
}

/// `sizes` are the nodes' widths and heights. Node 0 comes on top.
pub(super) fn place(sizes: &[Point], edges: &[(usize, usize)], budget: &Budget) -> Result<Layout, Limit> {
    let slot = |(&size, layer)| Slot { layer, size, ..Slot::default() };
    let mut slots: Vec<Slot> = sizes.iter().zip(layers_of(sizes.len(), edges)).map(slot).collect();
    let mut chains = Vec::new();
    for &(from, to) in edges {
        chains.push(chain(&mut slots, from, to));
        budget.afford(2 * (slots.len() * size_of::<Slot>()) as u64)?;
    }
    let mut layers = vec![Vec::new(); slots.iter().map(|slot| slot.layer + 1).max().unwrap_or(0)];
    for (number, slot) in slots.iter().enumerate() {
        layers[slot.layer].push(number);
    }
    for sweep in 0..2 * SWEEPS {
        let mut order: Vec<&mut Vec<usize>> = layers.iter_mut().collect();
        if sweep % 2 == 1 {
            order.reverse();
        }
        for layer in order {
            budget.poll()?;
            // The order settles first, by one side at a time. Then both sides pull the edges straight.
            let sides = if sweep < SWEEPS { [sweep % 2 == 0, sweep % 2 == 1] } else { [true, true] };
            let mut wishes: Vec<(usize, f64)> =
                layer.iter().map(|&slot| (slot, barycentre(&slots, slot, sides))).collect();
            if sweep < SWEEPS {
                wishes.sort_by(|a, b| a.1.total_cmp(&b.1));
                *layer = wishes.iter().map(|(slot, _)| *slot).collect();
            }
            spread(&mut slots, &wishes);
        }
    }

    let left = slots.iter().map(|slot| slot.x - slot.size.x / 2.0).fold(f64::MAX, f64::min);
    let width = slots.iter().map(|slot| slot.x + slot.size.x / 2.0 - left).fold(0.0, f64::max);
    let gap = GAP_BETWEEN_LAYERS.max(width / 30.0);
    let mut bands: Vec<(f64, f64)> = Vec::new();
    for layer in &layers {
        let top = bands.last().map_or(0.0, |(_, bottom)| bottom + gap);
        bands.push((top, top + layer.iter().map(|slot| slots[*slot].size.y).fold(0.0, f64::max)));
    }
    let point = |slot: usize, share: f64| {
        let (top, bottom) = bands[slots[slot].layer];
        Point { x: slots[slot].x - left, y: top + share * (bottom - top) }
    };
    let route = |chain: Vec<usize>| {
        chain.windows(2).flat_map(|pair| [point(pair[0], 1.0), point(pair[1], 0.0)]).collect()
    };
    Ok(Layout {
        centres: (0..sizes.len()).map(|node| point(node, 0.5)).collect(),
        routes: chains.into_iter().map(route).collect(),
        size: Point { x: width, y: bands.last().map_or(0.0, |(_, bottom)| *bottom) },
    })
}

/// Each node is as deep as the longest way to it, with the edges that close cycles left out.
fn layers_of(nodes: usize, edges: &[(usize, usize)]) -> Vec<usize> {
    let mut successors = vec![Vec::new(); nodes];
    for &(from, to) in edges {
        successors[from].push(to);
    }
    let (mut layers, mut is_placed) = (vec![0; nodes], vec![false; nodes]);
    for node in finishing_order(&successors).into_iter().rev() {
        is_placed[node] = true;
        for &next in successors[node].iter().filter(|next| !is_placed[**next]) {
            layers[next] = layers[next].max(layers[node] + 1);
        }
    }
    layers
}

/// Joins two nodes through a new slot in each layer between them. Gives the slots from the top.
fn chain(slots: &mut Vec<Slot>, from: usize, to: usize) -> Vec<usize> {
    if from == to {
        return Vec::new();
    }
    let (upper, lower) = if slots[from].layer < slots[to].layer { (from, to) } else { (to, from) };
    let mut chain = vec![upper];
    for layer in slots[upper].layer + 1..slots[lower].layer {
        chain.push(slots.len());
        slots.push(Slot { layer, ..Slot::default() });
    }
    chain.push(lower);
    for pair in chain.windows(2) {
        slots[pair[0]].below.push(pair[1]);
        slots[pair[1]].above.push(pair[0]);
    }
    chain
}

fn barycentre(slots: &[Slot], slot: usize, [above, below]: [bool; 2]) -> f64 {
    let slot = &slots[slot];
    let neighbours = slot.above.iter().filter(|_| above).chain(slot.below.iter().filter(|_| below));
    match neighbours.fold((0.0, 0), |(sum, count), other| (sum + slots[*other].x, count + 1)) {
        (_, 0) => slot.x,
        (sum, count) => sum / f64::from(count),
    }
}

/// Puts a layer's slots as near their target positions as order and widths allow, by pooling adjacent violators.
fn spread(slots: &mut [Slot], wishes: &[(usize, f64)]) {
    let mut offsets = vec![0.0];
    for pair in wishes.windows(2) {
        let (left, right) = (slots[pair[0].0].size.x, slots[pair[1].0].size.x);
        let gap = if left > 0.0 && right > 0.0 { GAP_BETWEEN_NODES } else { GAP_BESIDE_EDGES };
        offsets.push(offsets[offsets.len() - 1] + (left + right) / 2.0 + gap);
    }
    // Runs of slots that touch: the mean of their wishes less their offsets, and their number.
    let mut pools: Vec<(f64, usize)> = Vec::new();
    for ((_, wish), offset) in wishes.iter().zip(&offsets) {
        let (mut mean, mut count) = (wish - offset, 1);
        while let Some((other, more)) = pools.pop_if(|(other, _)| *other > mean) {
            mean = (mean * count as f64 + other * more as f64) / (count + more) as f64;
            count += more;
        }
        pools.push((mean, count));
    }
    let bases = pools.into_iter().flat_map(|(mean, count)| std::iter::repeat_n(mean, count));
    for (((slot, _), offset), base) in wishes.iter().zip(offsets).zip(bases) {
        slots[*slot].x = base + offset;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::term::random::seeded;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(seeded(100))]

        #[test]
        fn nodes_never_overlap_and_every_edge_is_routed(
            edges in prop::collection::vec((0..12usize, 0..12usize), 0..40),
        ) {
            let sizes: Vec<Point> = (0..12).map(|n| Point { x: f64::from(20 + 9 * n), y: f64::from(20 + n) }).collect();
            let layout = Budget::unlimited(|budget| place(&sizes, &edges, budget));
            for (a, b) in (0..12).flat_map(|a| (0..a).map(move |b| (a, b))) {
                let (p, q) = (layout.centres[a], layout.centres[b]);
                let apart_x = (p.x - q.x).abs() > (sizes[a].x + sizes[b].x) / 2.0;
                prop_assert!(apart_x || (p.y - q.y).abs() > (sizes[a].y + sizes[b].y) / 2.0);
            }
            for ((from, to), route) in edges.iter().zip(&layout.routes) {
                prop_assert_eq!(route.is_empty(), from == to);
            }
        }
    }
}
