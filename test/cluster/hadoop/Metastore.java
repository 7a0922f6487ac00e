import java.io.OutputStream;
import java.net.InetSocketAddress;
import org.apache.hadoop.hive.conf.HiveConf;
import org.apache.hadoop.hive.metastore.HiveMetaStore;
import org.apache.hadoop.hive.metastore.api.ThriftHiveMetastore;
import org.apache.thrift.server.TThreadPoolServer;
import org.apache.thrift.transport.TServerSocket;

/**
 * Hive's metastore as a Thrift service, until standard input closes.
 * Hive's own main method cannot be told to listen on loopback only.
 */
public class Metastore {
  public static void main(String[] args) throws Exception {
    var handler = HiveMetaStore.newRetryingHMSHandler("test", new HiveConf(), false);
    var processor = new ThriftHiveMetastore.Processor<>(handler);
    TServerSocket socket = new TServerSocket(new InetSocketAddress("127.0.0.1", 0));
    new Thread(new TThreadPoolServer(new TThreadPoolServer.Args(socket).processor(processor))::serve).start();
    System.out.printf("ready thrift://127.0.0.1:%d%n", socket.getServerSocket().getLocalPort());

    System.in.transferTo(OutputStream.nullOutputStream());
    Runtime.getRuntime().halt(0);
  }
}
