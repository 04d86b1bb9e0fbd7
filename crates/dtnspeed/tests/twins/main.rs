//! Slow twins of the two engines, which share no code with the library.
//!
//! [`chain`] samples the Markov chain that `solve` integrates, and [`torus`] moves every node of
//! the network that `simulate` draws lazily. [`known_answers`] checks the twins themselves, and
//! [`engines`] and [`random`] check the library against them.

mod case;
mod chain;
mod engines;
mod known_answers;
mod mobility;
mod radio;
mod random;
mod region;
mod rule;
mod tally;
mod torus;
