import com.datastax.oss.driver.api.core.CqlSession;
import com.datastax.oss.driver.api.core.config.DefaultDriverOption;
import com.datastax.oss.driver.api.core.config.DriverConfigLoader;
import com.datastax.oss.driver.api.core.cql.AsyncResultSet;
import com.datastax.oss.driver.api.core.cql.SimpleStatement;
import com.datastax.oss.driver.api.core.cql.Statement;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.time.Duration;

/** Runs the job that ../job.ts describes with the Java driver. */
public final class Client {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final Duration TIMEOUT = Duration.ofSeconds(60);

  public static void main(String[] arguments) throws Exception {
    JsonNode job = JSON.readTree(arguments[0]);
    ArrayNode results = JSON.createArrayNode();
    for (JsonNode target : job.get("targets")) {
      try (CqlSession session = connect(job, target)) {
        ArrayNode steps = JSON.createArrayNode();
        for (JsonNode step : job.get("steps")) steps.add(runStep(session, step));
        results.add(steps);
      } catch (RuntimeException error) {
        results.add(error.toString());
      }
    }
    JSON.writeValue(System.out, results);
  }

  private static CqlSession connect(JsonNode job, JsonNode target) {
    DriverConfigLoader config =
        DriverConfigLoader.programmaticBuilder()
            .withString(DefaultDriverOption.PROTOCOL_VERSION, "V" + target.get("version").asInt())
            .withString(DefaultDriverOption.PROTOCOL_COMPRESSION, target.get("compression").asText())
            .withDuration(DefaultDriverOption.REQUEST_TIMEOUT, TIMEOUT)
            .withDuration(DefaultDriverOption.CONNECTION_INIT_QUERY_TIMEOUT, TIMEOUT)
            .withDuration(DefaultDriverOption.CONTROL_CONNECTION_TIMEOUT, TIMEOUT)
            // By default each close waits for two quiet seconds.
            .withInt(DefaultDriverOption.NETTY_IO_SHUTDOWN_QUIET_PERIOD, 0)
            .withInt(DefaultDriverOption.NETTY_ADMIN_SHUTDOWN_QUIET_PERIOD, 0)
            .build();
    return CqlSession.builder()
        .addContactPoint(new InetSocketAddress(target.get("host").asText(), target.get("port").asInt()))
        .withLocalDatacenter("datacenter1")
        .withAuthCredentials(job.get("username").asText(), job.get("password").asText())
        .withConfigLoader(config)
        .build();
  }

  private static ObjectNode runStep(CqlSession session, JsonNode step) {
    String cql = step.get("cql").asText();
    Statement<?> statement =
        step.has("values")
            ? session.prepare(cql).bind((Object[]) JSON.convertValue(step.get("values"), Integer[].class))
            : SimpleStatement.newInstance(cql);
    AsyncResultSet page =
        session.executeAsync(statement.setPageSize(step.get("pageSize").asInt())).toCompletableFuture().join();

    ObjectNode result = JSON.createObjectNode();
    ArrayNode columns = result.putArray("columns");
    page.getColumnDefinitions().forEach(column -> columns.add(column.getName().asInternal()));
    ByteBuffer payload = page.getExecutionInfo().getIncomingPayload().get("explain");
    result.put("payload", payload == null ? null : StandardCharsets.UTF_8.decode(payload).toString());
    result.set("warnings", JSON.valueToTree(page.getExecutionInfo().getWarnings()));
    ArrayNode pages = result.putArray("pages");
    while (true) {
      ArrayNode rows = pages.addArray();
      page.currentPage().forEach(row -> rows.add(String.valueOf(row.getObject(0))));
      if (!page.hasMorePages()) return result;
      page = page.fetchNextPage().toCompletableFuture().join();
    }
  }
}
