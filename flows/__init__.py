"""The Prefect flows. They only arrange steps. Call `pfd.servers.prepare` before running one."""
