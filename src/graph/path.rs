//! Shortest paths.

use super::csr::Graph;

impl Graph {
    /// A shortest chain of vertices from one vertex to another, both included, or `None` if they
    /// lie in different components. The same graph always gives the same chain.
    ///
    /// ```
    /// let graph = sscc::Graph::from_edges(5, [(0, 1), (1, 2), (2, 3), (1, 3)])?;
    /// assert_eq!(graph.shortest_path(0, 3), Some(vec![0, 1, 3]));
    /// assert_eq!(graph.shortest_path(0, 4), None);
    /// # Ok::<(), sscc::Error>(())
    /// ```
    ///
    /// # Panics
    ///
    /// If either is no vertex.
    pub fn shortest_path(&self, from: u32, to: u32) -> Option<Vec<u32>> {
        assert!((from.max(to) as usize) < self.vertex_count(), "no vertex {}", from.max(to));
        // A breadth-first search from `to`. A reached vertex has its next step plus one, so that
        // the array starts as zeros and takes memory only where the search goes.
        let mut steps = vec![0; self.vertex_count()];
        steps[to as usize] = to + 1;
        let mut queue = std::collections::VecDeque::from([to]);
        while steps[from as usize] == 0 {
            let vertex = queue.pop_front()?;
            for &neighbour in self.neighbours(vertex) {
                if steps[neighbour as usize] == 0 {
                    steps[neighbour as usize] = vertex + 1;
                    queue.push_back(neighbour);
                }
            }
        }
        Some(std::iter::successors(Some(from), |&at| (at != to).then(|| steps[at as usize] - 1)).collect())
    }
}
