using System.Diagnostics;

namespace LearnedGradient.Cli.Tests;

public class TrainTests : CliTest
{
    [UnixTheory]
    [InlineData("INT", "")]
    [InlineData("KILL", "")]
    [InlineData("TERM", "--recipe paper --batch-size 2")]
    public void A_stopped_run_resumes_to_the_same_weights_and_log(string signal, string recipe)
    {
        string train = $"train {Tiny} {recipe} --steps 500 --seed 3 --threads 1";
        Lgd($"{train} -o whole");

        Process broken = Start($"{train} -o broken", "env", "--default-signal");
        WaitUntil(() => CheckpointStep("broken") > 0);
        Signal(broken.Id, signal);
        Assert.NotEqual(0, Finish(broken).ExitCode);
        Assert.InRange(CheckpointStep("broken"), 1, 499);

        FreshLgd(signal == "INT" ? "train --resume --threads 1 -o broken" : $"{train} --resume -o broken");
        Assert.Equal(Weights("whole/checkpoint.safetensors"), Weights("broken/checkpoint.safetensors"));
        Assert.Equal(Weights("whole/model.safetensors"), Weights("broken/model.safetensors"));
        Assert.Equal(Validations("whole"), Validations("broken"));

        IEnumerable<string> Validations(string run) => File.ReadLines(PathOf($"{run}/log.csv"))
            .Select(line => line.Split(','))
            .Select(row => $"{row[0]} {row[5]}");
    }

    [Fact]
    public void A_model_is_replaced_neither_unasked_nor_by_a_run_that_diverges()
    {
        Lgd($"train {Tiny} --steps 5 -o run");
        byte[] good = File.ReadAllBytes(PathOf("run/model.safetensors"));
        Assert.Contains("<polyline", File.ReadAllText(PathOf("run/curve.svg")));
        Assert.Contains("lgd train --iterations 2 --width 8 --geometry small.json --steps 5", FreshLgd("info run").Output);

        Assert.Equal(2, Run($"train {Tiny} --steps 5 -o run").ExitCode);
        Assert.Contains("began without --seed", Run("train --resume --seed 1 -o run").Errors);
        Outcome diverged = Run($"train {Tiny} --steps 50 --learning-rate 1e9 --overwrite -o run");
        Assert.Equal(1, diverged.ExitCode);
        Assert.Contains("--learning-rate", diverged.Errors);
        Assert.Equal(good, File.ReadAllBytes(PathOf("run/model.safetensors")));
    }

    [Theory]
    [InlineData($"{Tiny} --dataset general --scheme primal-dual")]
    [InlineData($"{Tiny} --dataset general --gradients all --loss supremum")]
    [InlineData($"{Tiny} --dataset general --gradients none --loss squared")]
    [InlineData($"{Tiny} --sinograms stack.npy")]
    [InlineData("--geometry small.json --scales 2x1,1x1 --width 8 --data truth.npy")]
    [InlineData("--like stack.npy")]
    [InlineData("--like stack.npy --data truth.npy")]
    public void Each_kind_of_run_leaves_a_model_that_reconstructs(string options)
    {
        Lgd("simulate --dataset general --geometry small.json --count 12 --seed 1 -o stack.npy --truth truth.npy");
        Lgd($"train {options} --steps 30 -o run");

        // So short a run may fit badly, but it suits the scanner.
        Assert.DoesNotMatch(
            "warning: (?!The image does not explain)", Lgd("reconstruct stack.npy --model run -o images.npy").Errors);
        Assert.InRange(Distance(Values("truth.npy"), Values("images.npy")), 0.001, 0.4);
    }

    [Fact]
    public void A_scan_too_large_to_train_on_is_refused_before_it_is_tried()
    {
        Lgd("simulate --geometry small.json -o scan.npy");
        Outcome outcome = Finish(Start("train --like scan.npy --size 1024", "env", "DOTNET_GCHeapHardLimit=0x40000000"));
        Assert.Matches("scan.npy: Training on its slices needs .* more memory.*--max-memory.*--bin", outcome.Errors);
    }

    [Fact]
    public void The_data_may_be_in_a_folder_that_is_named_like_the_command()
    {
        Lgd("simulate --dataset general --geometry small.json --count 12 -o stack.npy --truth ct/train/truth.npy");
        Assert.Contains("from ct/train", Lgd($"train --data ct/train {Tiny} --steps 1").Output);
    }

    [Fact]
    public void A_fine_tuned_model_records_the_runs_before_it_once_each()
    {
        Lgd($"train {Tiny} --steps 1 -o first");
        Lgd("train --geometry small.json --init first --steps 2 -o second");
        Lgd("train --geometry small.json --init second --steps 3 -o third");
        Lgd("train --resume --steps 4 -o third");
        Assert.Matches(
            @"^lgd train [^(]* --steps 2 \([^(]* of CPU\), after lgd train [^(]* --steps 1 \([^(]* of CPU\)$",
            StoredModel.Read(PathOf("third/checkpoint.safetensors")).Card.Provenance["Earlier"]);
    }

    [Fact]
    public void A_folder_of_sinograms_is_read_by_content_and_holds_one_shape()
    {
        Lgd("simulate --geometry small.json -o scans/a.npy");
        Lgd("reconstruct scans/a.npy --method fbp -o scans/a.image.npy");
        File.Copy(PathOf("scans/a.npy"), PathOf("scans/b.bin"));
        File.WriteAllLines(PathOf("scans/c.txt"), Values("scans/a.npy").Chunk(34).Select(view => string.Join(' ', view)));
        File.WriteAllLines(PathOf("scans/angles.csv"), Enumerable.Range(0, 12).Select(view => $"{15 * view}"));
        File.WriteAllText(PathOf("scans/README.txt"), "Scans of a walnut.");

        string train = $"train {Tiny} --sinograms scans --angles scans/angles.csv --steps 1";
        Outcome outcome = Lgd(train);
        Assert.Contains("2 sinograms from scans, and 1 to validate", outcome.Output);
        Assert.Matches("^warning: Skipped .*README.txt.*$", Warnings(outcome));

        Save("scans/d.npy", 34, 34, i => i % 34 is > 9 and < 24 ? 1 : 0);
        Assert.Matches("d.npy: It has 34 views of 34 columns, but .*a.npy has 12", Run("train --sinograms scans").Errors);
    }

    [Fact]
    public void A_run_does_not_resume_on_another_geometry()
    {
        Lgd($"train {Tiny} --steps 2 -o run");
        File.WriteAllText(PathOf("small.json"), File.ReadAllText(PathOf("small.json")).Replace("15", "5"));
        Assert.Contains("another geometry", Run("train --resume --steps 4 -o run").Errors);
    }

    [Fact]
    public void Counts_get_phantoms_that_absorb_like_the_scan_and_a_primal_dual_model_gets_their_scale()
    {
        Save("counts.npy", 12, 34, i => 1000 * MathF.Exp(-MathF.Max(0, 1 - MathF.Pow((i % 34 - 16.5f) / 10, 2))));
        File.Copy(Fixture("v1/primal-dual.safetensors"), PathOf("start.safetensors"));
        Lgd("train --like counts.npy --geometry small.json --photons 1000 --init start.safetensors --steps 2 -o run");
        Assert.Equal(0.39, StoredModel.Read(PathOf("run/model.safetensors")).Card.TrainingData.Magnitude, 0.05);
        Assert.InRange(Checkpoint.Read<RunState>(PathOf("run/checkpoint.safetensors")).Run.Best.Validation.Value, 15, 50);
    }

    [Fact]
    public void Runs_with_no_folder_get_one_each()
    {
        Lgd($"train {Tiny} --minutes 0.001");
        Lgd($"train {Tiny} --steps 2");
        Lgd("train --resume --steps 4");
        Assert.True(File.Exists(PathOf("runs/ellipses/model.safetensors")));
        Assert.Equal(4, CheckpointStep("runs/ellipses-2"));
    }

    [Fact]
    public void Heads_without_data_says_that_it_is_synthetic_and_starts_from_the_ellipses_model()
    {
        string output = Lgd("train --dataset heads --geometry small.json --steps 1").Output;
        Assert.Contains("synthetic", output);
        Assert.Matches("Start: +ellipses", output);
    }
}
