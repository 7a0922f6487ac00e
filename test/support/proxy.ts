import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { createServer as createTlsServer } from 'node:tls';

/** A proxy on loopback in front of `port`, whose connections can be cut. With `tls` it ends TLS, as a gateway does. */
export async function startProxy(port, tls = undefined) {
  const sockets = new Set();
  const proxy = {
    port: 0,
    connections: 0,
    /** While false, new connections are dropped. */
    open: true,
    /** Cuts once, after this many more bytes from the server or from the client. */
    cutAfter: { down: Infinity, up: Infinity },
    cut: () => sockets.forEach((socket) => socket.destroy()),
    close() {
      server.close();
      proxy.cut();
    },
  };
  const forward = (from, to, direction) => {
    sockets.add(from);
    from.pipe(to);
    from.on('error', () => {});
    from.on('close', () => {
      sockets.delete(from);
      to.destroy();
    });
    from.on('data', (bytes) => {
      if ((proxy.cutAfter[direction] -= bytes.length) > 0) return;
      proxy.cutAfter[direction] = Infinity;
      proxy.cut();
    });
  };
  const accept = (client) => {
    if (!proxy.open) return client.destroy();
    proxy.connections++;
    const upstream = connect(port, '127.0.0.1');
    forward(client, upstream, 'up');
    forward(upstream, client, 'down');
  };
  const server = tls ? createTlsServer({ ...tls, ALPNProtocols: ['h2'] }, accept) : createServer(accept);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  proxy.port = server.address().port;
  return proxy;
}
