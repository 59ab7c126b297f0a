//! Tarjan's strongly connected components, with an explicit stack in place of recursion.

/// The groups of nodes that reach each other, each after all the groups that it reaches.
pub(crate) fn strongly_connected(edges: &[Vec<usize>]) -> Vec<Vec<usize>> {
    search(edges).0
}

/// The nodes, in the order in which a depth-first search leaves them. Every edge that closes no cycle
/// leads to a node that is earlier in it.
pub(crate) fn finishing_order(edges: &[Vec<usize>]) -> Vec<usize> {
    search(edges).1
}

/// The groups and the finishing order.
fn search(edges: &[Vec<usize>]) -> (Vec<Vec<usize>>, Vec<usize>) {
    const UNSEEN: usize = 0;
    const GROUPED: usize = usize::MAX;
    // For a node that waits for its group: the lowest position in `waiting`, from 1, that it reaches.
    let mut lowest = vec![UNSEEN; edges.len()];
    let (mut groups, mut finished, mut waiting, mut path) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    for root in 0..edges.len() {
        let mut next = (lowest[root] == UNSEEN).then_some(root);
        loop {
            if let Some(node) = next.take() {
                waiting.push(node);
                lowest[node] = waiting.len();
                path.push((node, waiting.len(), &edges[node][..]));
            }
            let Some((node, position, targets)) = path.last_mut() else { break };
            match targets.split_first() {
                Some((&target, _)) if lowest[target] == UNSEEN => next = Some(target),
                Some((&target, rest)) => {
                    (lowest[*node], *targets) = (lowest[*node].min(lowest[target]), rest)
                }
                None => {
                    if lowest[*node] == *position {
                        let group = waiting.split_off(*position - 1);
                        group.iter().for_each(|&member| lowest[member] = GROUPED);
                        groups.push(group);
                    }
                    finished.extend(path.pop().map(|(node, ..)| node));
                }
            }
        }
    }
    (groups, finished)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn groups_come_after_what_they_reach() {
        let edges = [vec![1], vec![2, 3], vec![0], vec![4], vec![3], vec![5, 0]];
        assert_eq!(strongly_connected(&edges), [vec![3, 4], vec![0, 1, 2], vec![5]]);
    }
}
