# Rules for Prometheus, which must scrape /metrics of every silo.
groups:
  - name: downrun
    rules:
      - alert: DownrunWorkerShutOut
        expr: downrun_workers_shut_out > 0
        labels: {severity: warning}
        annotations:
          summary: A worker gave a wrong result. GET /api/workers names it.
      - alert: DownrunWorkFails
        expr: sum(increase(downrun_work_retries_total{reason=~"wrong|failed"}[1h])) > 0
        labels: {severity: warning}
        annotations:
          summary: Work was wrong or failed, and was done again. The log names the machine, whose memory may be faulty or short.
      - alert: DownrunNothingComputes
        expr: sum(downrun_jobs_running) > 0 and sum(max_over_time(downrun_threads_busy[30m])) == 0
        for: 30m
        labels: {severity: critical}
        annotations:
          summary: Jobs run, but no silo computes. Their status says what they wait for.
      - alert: DownrunSilosAreLost
        expr: sum(increase(downrun_takeovers_total[1h])) > 5
        labels: {severity: warning}
        annotations:
          summary: Jobs keep moving from silos that were lost.
