//! Packet speed and cost in mobile delay-tolerant networks.
