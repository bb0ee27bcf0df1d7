# Prometheus alerting rules for trihop. They expect one scrape job for each cluster, with a name that starts "trihop".
# The thresholds are starting points: fit them to your traffic.
groups:
  # Every node reports the whole cluster's problems, so one that can be scraped is enough, and `max` gives one alert for
  # each kind. Kinds that a later release adds need no new rule.
  - name: trihop-problems
    rules:
      - alert: TrihopProblem
        expr: max by (job, kind) (trihop_problems{kind!="zone_expired"}) > 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "Problems of the kind {{ $labels.kind }} in {{ $labels.job }}: {{ $value }}"
          action: Run `trihop status` at any node. It gives the subject, cause and cure of each.

      - alert: TrihopZoneExpired
        expr: max by (job) (trihop_problems{kind="zone_expired"}) > 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "Secondary zones of {{ $labels.job }} that have expired, and get SERVFAIL: {{ $value }}"
          action: Run `trihop status` to see which. Bring a primary back, or run `trihop zone promote`.

  - name: trihop-availability
    rules:
      - alert: TrihopNodeUnavailable
        expr: up{job=~"trihop.*"} == 0 or trihop_healthy == 0
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} is not answering"
          action: Read its log. If it is gone for good, run `trihop remove` on another node.

      - alert: TrihopMembersDown
        expr: max by (job) (trihop_nodes{state="down"}) > 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "Members of {{ $labels.job }} that others cannot reach: {{ $value }}"
          action: Run `trihop status` to see which, and check the network between the --cluster addresses.

      - alert: TrihopWritesBlocked
        expr: trihop_keepers{state="up"} <= ignoring (state) trihop_keepers{state="down"}
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} cannot reach most keepers, so it refuses writes"
          action: Bring keepers back. Queries are still answered.

      - alert: TrihopManyFailures
        expr: |
          sum without (rcode) (rate(trihop_responses_total{rcode="SERVFAIL"}[5m]))
            > 0.01 * sum without (rcode) (rate(trihop_responses_total[5m]))
          and sum without (rcode) (rate(trihop_responses_total[5m])) > 1
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} answers over 1% of queries with SERVFAIL"
          action: Ask with dig. The Extended DNS Error names the cause.

      - alert: TrihopSlowAnswers
        expr: histogram_quantile(0.99, rate(trihop_response_duration_seconds_bucket[5m])) > 0.5
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} takes over half a second for 1% of its answers"
          action: Look at cache misses, and raise --cache-mb if they are many. Check the upstreams.

      - alert: TrihopUpstreamsSilent
        expr: rate(trihop_upstream_failures_total[5m]) > 0.1
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} gets no response from its upstreams"
          action: Check the --forward servers.

  - name: trihop-data
    rules:
      - alert: TrihopZoneDamaged
        expr: max by (job) (trihop_damaged_zones) > 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "No copy of part of a zone can be found in {{ $labels.job }}"
          action: Run `trihop status` to see which. Bring its holders back, or import the zone again.

      - alert: TrihopDiskFailing
        expr: trihop_disk_failing == 1
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "The disk of {{ $labels.instance }} refuses writes"
          action: Run `trihop status` for the error. Free some space, or replace the node.

      - alert: TrihopCorruptBlocks
        expr: increase(trihop_corrupt_blocks_total[1h]) > 0
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} has found corrupt blocks on its disk"
          action: They are fetched again from other holders. Check the disk.

      - alert: TrihopNearCapacity
        expr: trihop_stored_bytes / (trihop_capacity_bytes > 0) > 0.9
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} holds {{ $value | humanizePercentage }} of its capacity"
          action: Add a node, or raise --capacity.

      - alert: TrihopRepairStuck
        expr: trihop_repair_backlog_blocks > 0 and delta(trihop_repair_backlog_blocks[10m]) >= 0
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "The repair backlog of {{ $labels.instance }} is not shrinking"
          action: Run `trihop status`, and look for members that are down or full.

      # A node that is cut off does not know its own lag, so positions are compared too. The offset forgives the
      # decisions that fall between two nodes' scrapes.
      - alert: TrihopCatalogBehind
        expr: |
          trihop_catalog_lag_decisions > 0
          or trihop_catalog_position < on (job) group_left max by (job) (trihop_catalog_position offset 2m)
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} serves old versions of zones"
          action: Check its disk, and its network path to the other members.

      - alert: TrihopQueryLogDropping
        expr: rate(trihop_query_log_lines_total{outcome="dropped"}[5m]) > 0
        for: 10m
        labels: {severity: info}
        annotations:
          summary: "The query log of {{ $labels.instance }} is losing lines"
          action: Its log says why. Answers are not affected.
