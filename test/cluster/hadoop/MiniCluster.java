import java.io.File;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.MiniDFSCluster;
import org.apache.hadoop.yarn.conf.YarnConfiguration;
import org.apache.hadoop.yarn.server.MiniYARNCluster;

/**
 * HDFS and YARN with two node managers, on loopback, until standard input closes.
 * Arguments: a folder to work in, one for the files that clients need, and a file of settings.
 */
public class MiniCluster {
  public static void main(String[] args) throws Exception {
    System.setProperty("test.build.data", args[0]);
    Configuration conf = new YarnConfiguration();
    conf.addResource(new org.apache.hadoop.fs.Path(new File(args[2]).toURI()));
    conf.set("hadoop.tmp.dir", args[0]);
    MiniDFSCluster hdfs = new MiniDFSCluster.Builder(conf, new File(args[0], "hdfs")).build();
    hdfs.waitActive();
    MiniYARNCluster yarn = new MiniYARNCluster("yarn", 2, 1, 1);
    yarn.init(conf);
    yarn.start();
    yarn.waitForNodeManagersToConnect(60_000);

    write(conf, Path.of(args[1], "core-site.xml"), List.of("fs.defaultFS"));
    write(conf, Path.of(args[1], "hdfs-site.xml"), List.of("dfs.replication"));
    String manager = "yarn.resourcemanager.";
    List<String> addresses = List.of(manager + "address", manager + "scheduler.address", manager + "webapp.address");
    write(yarn.getConfig(), Path.of(args[1], "yarn-site.xml"), addresses);
    String web = yarn.getConfig().get(manager + "webapp.address");
    System.out.printf("ready %s 127.0.0.1:%d%n", web, hdfs.getNameNode().getHttpAddress().getPort());

    System.in.transferTo(OutputStream.nullOutputStream());
    // An orderly stop waits for half a minute, and nothing here is worth keeping.
    ProcessHandle.current().descendants().forEach(ProcessHandle::destroyForcibly);
    Runtime.getRuntime().halt(0);
  }

  private static void write(Configuration from, Path file, List<String> keys) throws Exception {
    Configuration some = new Configuration(false);
    for (String key : keys) some.set(key, from.get(key));
    try (OutputStream out = Files.newOutputStream(file)) {
      some.writeXml(out);
    }
  }
}
