import { connect, type Socket } from 'node:net';

/** GETs on kept connections. It shares the cores with the server, and Node's own client would take a fifth of them. */
export class Client {
  private readonly idle = new Set<Socket>();

  constructor(private readonly port: number) {}

  /** The body of an answer of 200 or 400. */
  get(path: string): Promise<Buffer> {
    const [kept] = this.idle;
    const socket = kept ?? connect({ host: '127.0.0.1', port: this.port, noDelay: true }).on('error', () => {});
    this.idle.delete(socket);
    return new Promise((resolve, reject) => {
      let received: Buffer | undefined;
      // A server may end a connection just as its next request is sent.
      const onClose = () => (kept && !received ? resolve(this.get(path)) : reject(new Error('The server hung up.')));
      if (socket.destroyed) return onClose();
      const onData = (chunk: Buffer) => {
        received = received ? Buffer.concat([received, chunk]) : chunk;
        const start = received.indexOf('\r\n\r\n') + 4;
        const head = received.toString('latin1', 0, start);
        if (!(received.length >= start + Number(/content-length: (\d+)/i.exec(head)?.[1]))) return;
        this.idle.add(socket.off('data', onData).off('close', onClose));
        if (/^\S+ [24]00/.test(head)) resolve(received.subarray(start));
        else reject(new Error(`${received}`));
      };
      socket.on('data', onData).on('close', onClose);
      socket.write(`GET ${path} HTTP/1.1\r\nHost: 127.0.0.1\r\nConnection: keep-alive\r\n\r\n`);
    });
  }

  close(): void {
    for (const socket of this.idle) socket.destroy();
  }
}
