rule network:
    input:
        network=config["network"],
    output:
        network=STUDY["network"],
    params:
        options=config["network_options"],
    log:
        f"{OUT}/logs/network.log",
    threads: 2
    resources:
        mem_mb=memory(25),
        runtime=minutes(0.1),
    conda:
        "../envs/pcst-bio.yaml"
    script:
        "../scripts/network.py"


rule prizes:
    input:
        tables=tables_of,
    output:
        prizes=STUDY["prizes"],
    params:
        rows=lambda wildcards: reading_of(wildcards.sample),
    log:
        f"{OUT}/logs/{{sample}}/prizes.log",
    resources:
        mem_mb=memory(30),
        runtime=minutes(0.1),
    conda:
        "../envs/pcst-bio.yaml"
    script:
        "../scripts/prizes.py"


rule forest:
    input:
        **STUDY,
    output:
        checkpoint=f"{OUT}/work/{{sample}}/forest.jsonl",
    params:
        options=config["forest_options"] | {"robustness": 0, "shuffles": 0},
        samples=sample_of,
    log:
        f"{OUT}/logs/{{sample}}/forest.log",
    threads: config["threads"]
    resources:
        mem_mb=memory(10),
        runtime=minutes(0.1),
    conda:
        "../envs/pcst-bio.yaml"
    script:
        "../scripts/study.py"


rule robustness:
    input:
        **STUDY,
        checkpoint=f"{OUT}/work/{{sample}}/forest.jsonl",
    output:
        checkpoint=f"{OUT}/work/{{sample}}/robustness.jsonl",
    params:
        options=config["forest_options"] | CHECKS,
        samples=sample_of,
    log:
        f"{OUT}/logs/{{sample}}/robustness.log",
    threads: config["threads"]
    resources:
        mem_mb=memory(10),
        runtime=minutes(0.2),
    conda:
        "../envs/pcst-bio.yaml"
    script:
        "../scripts/study.py"


rule sample_report:
    input:
        **STUDY,
        checkpoint=f"{OUT}/work/{{sample}}/robustness.jsonl",
        gene_sets=config["gene_sets"] or [],
    output:
        page=f"{OUT}/samples/{{sample}}/report.html",
        figure=multiext(f"{OUT}/samples/{{sample}}/forest", ".svg", ".pdf"),
        modules=f"{OUT}/samples/{{sample}}/modules.tsv",
        nodes=f"{OUT}/samples/{{sample}}/nodes.tsv",
        edges=f"{OUT}/samples/{{sample}}/edges.tsv",
        candidates=f"{OUT}/samples/{{sample}}/candidates.tsv",
        left_out=f"{OUT}/samples/{{sample}}/left_out.tsv",
        summary=f"{OUT}/samples/{{sample}}/summary.json",
    params:
        options=config["forest_options"] | CHECKS,
        samples=sample_of,
    log:
        f"{OUT}/logs/{{sample}}/report.log",
    resources:
        mem_mb=memory(10),
        runtime=minutes(0.1),
    conda:
        "../envs/pcst-bio.yaml"
    script:
        "../scripts/study.py"


rule figure:
    input:
        summary=f"{OUT}/samples/{{sample}}/summary.json",
    output:
        figure=f"{OUT}/figures/{{sample}}/{{figure}}",
    wildcard_constraints:
        sample="[^/]+",
    params:
        options=lambda wildcards: config["figures"][wildcards.figure],
    log:
        f"{OUT}/logs/{{sample}}/{{figure}}.log",
    resources:
        mem_mb=memory(10),
        runtime=minutes(0.1),
    conda:
        "../envs/pcst-bio.yaml"
    script:
        "../scripts/figure.py"


rule joint:
    input:
        network=STUDY["network"],
        tables=[file for sample in SAMPLES for file in files_of(sample)],
        names=config["names"],
        gene_sets=config["gene_sets"] or [],
    output:
        folder=directory(f"{OUT}/joint"),
    params:
        options=config["forest_options"] | {"joint": config["joint"]},
        samples={sample: study_of(sample) for sample in SAMPLES},
    log:
        f"{OUT}/logs/joint.log",
    threads: config["threads"]
    resources:
        mem_mb=memory(10 + len(SAMPLES)),
        runtime=minutes(0.2 * len(SAMPLES)),
    conda:
        "../envs/pcst-bio.yaml"
    script:
        "../scripts/study.py"


rule summary:
    input:
        summaries=expand(f"{OUT}/samples/{{sample}}/summary.json", sample=SAMPLES),
    output:
        samples=f"{OUT}/summary/samples.tsv",
        nodes=f"{OUT}/summary/nodes_by_sample.tsv",
        forests=f"{OUT}/summary/forests.pdf",
    log:
        f"{OUT}/logs/summary.log",
    resources:
        mem_mb=memory(1000),
        runtime=minutes(10),
    conda:
        "../envs/pcst-bio.yaml"
    script:
        "../scripts/summary.R"
