// A peer on Cyclone DDS that shares no code with the transport. It runs until it is killed.
//
//   peer echo    repeats the latched /ping on the latched /pong
//   peer serve   offers /trigger
//   peer call    calls /trigger for ever, each time from a new client, and prints the responses
//   peer replay  calls /trigger with three dates: an hour ago, its own start and now
//   peer graph   appears as a Humble participant, and prints the nodes that others announce
#include <dds/dds.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "types.h"

static dds_entity_t participant;

static dds_entity_t checked(dds_entity_t result) {
  if (result < 0) {
    fprintf(stderr, "peer: %s\n", dds_strretcode(result));
    exit(1);
  }
  return result;
}

static dds_entity_t endpoint(bool writer, const char *name, const dds_topic_descriptor_t *type, bool latched,
                             const char *user_data) {
  dds_qos_t *qos = dds_create_qos();
  dds_qset_reliability(qos, DDS_RELIABILITY_RELIABLE, DDS_SECS(10));
  dds_qset_durability(qos, latched ? DDS_DURABILITY_TRANSIENT_LOCAL : DDS_DURABILITY_VOLATILE);
  dds_qset_history(qos, DDS_HISTORY_KEEP_LAST, 10);
  dds_qset_userdata(qos, user_data, strlen(user_data));
  const dds_entity_t topic = checked(dds_create_topic(participant, type, name, NULL, NULL));
  const dds_entity_t made = writer ? dds_create_writer(participant, topic, qos, NULL)
                                   : dds_create_reader(participant, topic, qos, NULL);
  dds_delete_qos(qos);
  return checked(made);
}

// Waits for a sample, which is lent until the reader's next one.
static void *next(dds_entity_t reader) {
  for (;;) {
    void *sample = NULL;
    dds_sample_info_t info;
    if (checked(dds_take(reader, &sample, &info, 1, 1)) == 0) {
      dds_sleepfor(DDS_MSECS(2));
    } else if (info.valid_data) {
      return sample;
    }
  }
}

static void await_matches(dds_entity_t writer, dds_entity_t reader) {
  while (dds_get_matched_subscriptions(writer, NULL, 0) < 1 ||
         dds_get_matched_publications(reader, NULL, 0) < 1) {
    dds_sleepfor(DDS_MSECS(1));
  }
}

static void echo(void) {
  const dds_entity_t reader = endpoint(false, "rt/ping", &std_msgs_msg_dds__String__desc, true, "");
  const dds_entity_t writer = endpoint(true, "rt/pong", &std_msgs_msg_dds__String__desc, true, "");
  for (;;) checked(dds_write(writer, next(reader)));
}

static void serve(void) {
  const char *id = "serviceid=1;";
  const dds_entity_t reader =
      endpoint(false, "rq/triggerRequest", &std_srvs_srv_dds__Trigger_Request__desc, false, id);
  const dds_entity_t writer =
      endpoint(true, "rr/triggerReply", &std_srvs_srv_dds__Trigger_Response__desc, false, id);
  for (;;) {
    const std_srvs_srv_dds__Trigger_Request_ *request = next(reader);
    const std_srvs_srv_dds__Trigger_Response_ response = {request->client, request->number, true,
                                                          "from Cyclone"};
    await_matches(writer, reader);
    checked(dds_write(writer, &response));
  }
}

static void call(void) {
  for (unsigned client = 1;; client++) {
    char id[32];
    snprintf(id, sizeof id, "clientid=%u;", client);
    const dds_entity_t writer =
        endpoint(true, "rq/triggerRequest", &std_srvs_srv_dds__Trigger_Request__desc, false, id);
    const dds_entity_t reader =
        endpoint(false, "rr/triggerReply", &std_srvs_srv_dds__Trigger_Response__desc, false, id);
    await_matches(writer, reader);
    for (int number = 1; number <= 2; number++) {
      const std_srvs_srv_dds__Trigger_Request_ request = {client, number, 0};
      checked(dds_write(writer, &request));
      const std_srvs_srv_dds__Trigger_Response_ *response = next(reader);
      printf("%d %d %d %s\n", (int)response->client, (int)response->number, response->success,
             response->message);
    }
    checked(dds_delete(writer));
    checked(dds_delete(reader));
  }
}

static void replay(void) {
  const dds_time_t began = dds_time();
  const char *id = "clientid=1;";
  const dds_entity_t writer =
      endpoint(true, "rq/triggerRequest", &std_srvs_srv_dds__Trigger_Request__desc, false, id);
  const dds_entity_t reader =
      endpoint(false, "rr/triggerReply", &std_srvs_srv_dds__Trigger_Response__desc, false, id);
  puts("began");
  await_matches(writer, reader);
  const dds_time_t dates[] = {began - DDS_SECS(3600), began, dds_time()};
  for (int i = 0; i < 3; i++) {
    const std_srvs_srv_dds__Trigger_Request_ request = {1, i + 1, 0};
    checked(dds_write_ts(writer, &request, dates[i]));
  }
  for (;;) {
    const std_srvs_srv_dds__Trigger_Response_ *response = next(reader);
    printf("%d %s\n", (int)response->number, response->message);
  }
}

static void graph(void) {
  const dds_topic_descriptor_t *type = &rmw_dds_common_msg_dds__ParticipantEntitiesInfo__desc;
  rmw_dds_common_msg_dds__ParticipantEntitiesInfo_ self = {0};
  dds_guid_t guid;
  checked(dds_get_guid(participant, &guid));
  memcpy(self.gid.data, guid.v, sizeof guid.v);
  const dds_entity_t reader = endpoint(false, "ros_discovery_info", type, true, "");
  checked(dds_write(endpoint(true, "ros_discovery_info", type, true, ""), &self));
  for (;;) {
    const rmw_dds_common_msg_dds__ParticipantEntitiesInfo_ *info = next(reader);
    for (uint32_t i = 0; i < info->nodes._length; i++) {
      const rmw_dds_common_msg_dds__NodeEntitiesInfo_ *node = &info->nodes._buffer[i];
      printf("%s %s %u %u\n", node->node_namespace, node->node_name, node->readers._length,
             node->writers._length);
    }
  }
}

int main(int argc, char **argv) {
  if (argc != 2) return 2;
  setvbuf(stdout, NULL, _IOLBF, 0);
  participant = checked(dds_create_participant(DDS_DOMAIN_DEFAULT, NULL, NULL));
  if (strcmp(argv[1], "echo") == 0) echo();
  if (strcmp(argv[1], "serve") == 0) serve();
  if (strcmp(argv[1], "call") == 0) call();
  if (strcmp(argv[1], "replay") == 0) replay();
  if (strcmp(argv[1], "graph") == 0) graph();
  return 2;
}
