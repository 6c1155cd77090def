//! Network addresses.

use super::foreign::{enumerable_enum, enumerable_via};
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, Shutdown, SocketAddr, SocketAddrV4, SocketAddrV6};

enumerable_via!(Ipv4Addr, u32, Self::from_bits, |address| Some(address.to_bits()));
enumerable_via!(Ipv6Addr, u128, Self::from_bits, |address| Some(address.to_bits()));
enumerable_via!(SocketAddrV4, (Ipv4Addr, u16), |(ip, port)| Self::new(ip, port), |socket| Some((
    *socket.ip(),
    socket.port()
)));
enumerable_via!(
    SocketAddrV6,
    (Ipv6Addr, u16, u32, u32),
    |(ip, port, flow, scope)| Self::new(ip, port, flow, scope),
    |socket| Some((*socket.ip(), socket.port(), socket.flowinfo(), socket.scope_id()))
);
enumerable_enum!(IpAddr[] { 0: V4(address: Ipv4Addr), 1: V6(address: Ipv6Addr) });
enumerable_enum!(SocketAddr[] { 0: V4(socket: SocketAddrV4), 1: V6(socket: SocketAddrV6) });
enumerable_enum!(Shutdown[] { 0: Read, 1: Write, 2: Both });
