//! Counts the evaluations that shrinking takes, and how often it ends on the smallest case.

#[path = "common/shrinking_problems.rs"]
mod problems;

const SEEDS: u64 = 100;

fn main() {
    println!("| Problem | Smallest case, of {SEEDS} seeds | Median evaluations | Most |");
    for problem in problems::PROBLEMS {
        let mut solutions: Vec<_> = (0..SEEDS).map(problem.solve).collect();
        solutions.sort_by_key(|solution| solution.evaluations);
        let misses: Vec<&str> =
            solutions.iter().map(|solution| &*solution.case).filter(|case| *case != problem.smallest).collect();
        let [median, most] = [solutions.len() / 2, solutions.len() - 1].map(|rank| solutions[rank].evaluations);
        let example = misses.first().map(|case| format!(" (one miss: {case})")).unwrap_or_default();
        println!("| {} | {}{example} | {median} | {most} |", problem.name, solutions.len() - misses.len());
    }
}
