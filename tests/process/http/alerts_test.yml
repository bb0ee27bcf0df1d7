# For `promtool test rules`. In each case node a has the trouble, and node b is near it but must raise nothing.
rule_files: [../../../examples/alerts.yml]
evaluation_interval: 1m
tests:
  - name: TrihopNodeUnavailable
    interval: 1m
    input_series:
      - {series: 'up{job="trihop", instance="a"}', values: 0x30}
      - {series: 'up{job="trihop", instance="b"}', values: 1x28 0 0}
      - {series: 'trihop_healthy{job="trihop", instance="b"}', values: 0 1x29}
    promql_expr_test:
      - expr: &firing count by (alertname, instance) (ALERTS{alertstate="firing"})
        eval_time: 30m
        exp_samples: [{labels: '{alertname="TrihopNodeUnavailable", instance="a"}', value: 1}]

  - name: TrihopMembersDown
    interval: 1m
    input_series:
      - {series: 'trihop_nodes{job="trihop", instance="a", state="down"}', values: 1x30}
      - {series: 'trihop_nodes{job="trihop", instance="a", state="up"}', values: 2x30}
      - {series: 'trihop_nodes{job="trihop", instance="b", state="down"}', values: 0x30}
    promql_expr_test:
      - expr: *firing
        eval_time: 30m
        exp_samples: [{labels: '{alertname="TrihopMembersDown"}', value: 1}]

  - name: TrihopWritesBlocked
    interval: 1m
    input_series:
      - {series: 'trihop_keepers{job="trihop", instance="a", state="up"}', values: 2x30}
      - {series: 'trihop_keepers{job="trihop", instance="a", state="down"}', values: 2x30}
      - {series: 'trihop_keepers{job="trihop", instance="b", state="up"}', values: 3x30}
      - {series: 'trihop_keepers{job="trihop", instance="b", state="down"}', values: 2x30}
    promql_expr_test:
      - expr: *firing
        eval_time: 30m
        exp_samples: [{labels: '{alertname="TrihopWritesBlocked", instance="a"}', value: 1}]

  - name: TrihopManyFailures
    interval: 1m
    input_series:
      - {series: 'trihop_responses_total{job="trihop", instance="a", rcode="NOERROR"}', values: 0+6000x30}
      - {series: 'trihop_responses_total{job="trihop", instance="a", rcode="SERVFAIL"}', values: 0+120x30}
      - {series: 'trihop_responses_total{job="trihop", instance="b", rcode="NOERROR"}', values: 0+6000x30}
      - {series: 'trihop_responses_total{job="trihop", instance="b", rcode="SERVFAIL"}', values: 0+30x30}
    promql_expr_test:
      - expr: *firing
        eval_time: 30m
        exp_samples: [{labels: '{alertname="TrihopManyFailures", instance="a"}', value: 1}]

  - name: TrihopSlowAnswers
    interval: 1m
    input_series:
      - {series: 'trihop_response_duration_seconds_bucket{job="trihop", instance="a", le="0.262144"}', values: 0+950x30}
      - {series: 'trihop_response_duration_seconds_bucket{job="trihop", instance="a", le="1.048576"}', values: 0+1000x30}
      - {series: 'trihop_response_duration_seconds_bucket{job="trihop", instance="a", le="+Inf"}', values: 0+1000x30}
      - {series: 'trihop_response_duration_seconds_bucket{job="trihop", instance="b", le="0.262144"}', values: 0+995x30}
      - {series: 'trihop_response_duration_seconds_bucket{job="trihop", instance="b", le="1.048576"}', values: 0+1000x30}
      - {series: 'trihop_response_duration_seconds_bucket{job="trihop", instance="b", le="+Inf"}', values: 0+1000x30}
    promql_expr_test:
      - expr: *firing
        eval_time: 30m
        exp_samples: [{labels: '{alertname="TrihopSlowAnswers", instance="a"}', value: 1}]

  - name: TrihopUpstreamsSilent
    interval: 1m
    input_series:
      - {series: 'trihop_upstream_failures_total{job="trihop", instance="a"}', values: 0+60x30}
      - {series: 'trihop_upstream_failures_total{job="trihop", instance="b"}', values: 0+1x30}
    promql_expr_test:
      - expr: *firing
        eval_time: 30m
        exp_samples: [{labels: '{alertname="TrihopUpstreamsSilent", instance="a"}', value: 1}]

  - name: TrihopZoneDamaged
    interval: 1m
    input_series:
      - {series: 'trihop_damaged_zones{job="trihop", instance="a"}', values: 1x30}
      - {series: 'trihop_damaged_zones{job="trihop", instance="b"}', values: 0x30}
    promql_expr_test:
      - expr: *firing
        eval_time: 30m
        exp_samples: [{labels: '{alertname="TrihopZoneDamaged"}', value: 1}]

  - name: TrihopDiskFailing
    interval: 1m
    input_series:
      - {series: 'trihop_disk_failing{job="trihop", instance="a"}', values: 1x30}
      - {series: 'trihop_disk_failing{job="trihop", instance="b"}', values: 1x10 0x19}
    promql_expr_test:
      - expr: *firing
        eval_time: 30m
        exp_samples: [{labels: '{alertname="TrihopDiskFailing", instance="a"}', value: 1}]

  - name: TrihopCorruptBlocks
    interval: 1m
    input_series:
      - {series: 'trihop_corrupt_blocks_total{job="trihop", instance="a"}', values: 0x10 1x19}
      - {series: 'trihop_corrupt_blocks_total{job="trihop", instance="b"}', values: 3x30}
    promql_expr_test:
      - expr: *firing
        eval_time: 30m
        exp_samples: [{labels: '{alertname="TrihopCorruptBlocks", instance="a"}', value: 1}]

  - name: TrihopNearCapacity
    interval: 1m
    input_series:
      - {series: 'trihop_stored_bytes{job="trihop", instance="a"}', values: 95x30}
      - {series: 'trihop_capacity_bytes{job="trihop", instance="a"}', values: 100x30}
      - {series: 'trihop_stored_bytes{job="trihop", instance="b"}', values: 95x30}
      - {series: 'trihop_capacity_bytes{job="trihop", instance="b"}', values: 0x30}
    promql_expr_test:
      - expr: *firing
        eval_time: 30m
        exp_samples: [{labels: '{alertname="TrihopNearCapacity", instance="a"}', value: 1}]

  - name: TrihopRepairStuck
    interval: 1m
    input_series:
      - {series: 'trihop_repair_backlog_blocks{job="trihop", instance="a"}', values: 40x30}
      - {series: 'trihop_repair_backlog_blocks{job="trihop", instance="b"}', values: 4000-100x30}
    promql_expr_test:
      - expr: *firing
        eval_time: 30m
        exp_samples: [{labels: '{alertname="TrihopRepairStuck", instance="a"}', value: 1}]

  - name: TrihopCatalogBehind
    interval: 1m
    input_series:
      - {series: 'trihop_catalog_position{job="trihop", instance="a"}', values: 100x30}
      - {series: 'trihop_catalog_position{job="trihop", instance="b"}', values: 100+10x30}
      - {series: 'trihop_catalog_position{job="trihop", instance="c"}', values: 105+10x30}
    promql_expr_test:
      - expr: *firing
        eval_time: 30m
        exp_samples: [{labels: '{alertname="TrihopCatalogBehind", instance="a"}', value: 1}]

  - name: TrihopQueryLogDropping
    interval: 1m
    input_series:
      - {series: 'trihop_query_log_lines_total{job="trihop", instance="a", outcome="dropped"}', values: 0+5x30}
      - {series: 'trihop_query_log_lines_total{job="trihop", instance="b", outcome="dropped"}', values: 5x30}
      - {series: 'trihop_query_log_lines_total{job="trihop", instance="b", outcome="written"}', values: 0+5x30}
    promql_expr_test:
      - expr: *firing
        eval_time: 30m
        exp_samples: [{labels: '{alertname="TrihopQueryLogDropping", instance="a"}', value: 1}]

  # Both nodes report each problem. One kind has no series until it occurs, and one passes by itself.
  - name: TrihopProblem
    interval: 1m
    input_series:
      - {series: 'trihop_problems{job="trihop", instance="a", kind="node_full"}', values: 0x10 2x19}
      - {series: 'trihop_problems{job="trihop", instance="b", kind="node_full"}', values: 0x10 2x19}
      - {series: 'trihop_problems{job="trihop", instance="a", kind="of_a_later_release"}', values: _x20 1x10}
      - {series: 'trihop_problems{job="trihop", instance="a", kind="member_behind"}', values: 0x28 1 1}
      - {series: 'trihop_problems{job="trihop", instance="a", kind="member_down"}', values: 0x30}
    promql_expr_test:
      - expr: count by (alertname, kind) (ALERTS{alertstate="firing"})
        eval_time: 30m
        exp_samples:
          - {labels: '{alertname="TrihopProblem", kind="node_full"}', value: 1}
          - {labels: '{alertname="TrihopProblem", kind="of_a_later_release"}', value: 1}

  - name: TrihopZoneExpired
    interval: 1m
    input_series:
      - {series: 'trihop_problems{job="trihop", instance="a", kind="zone_expired"}', values: 1x30}
      - {series: 'trihop_problems{job="trihop", instance="b", kind="zone_expired"}', values: 1x30}
      - {series: 'trihop_problems{job="trihop-other", instance="c", kind="zone_expired"}', values: 0x30}
    promql_expr_test:
      - expr: *firing
        eval_time: 30m
        exp_samples: [{labels: '{alertname="TrihopZoneExpired"}', value: 1}]
