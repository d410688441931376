using System.Diagnostics;

namespace LearnedGradient.Cli.Tests;

public class MpiTests : CliTest
{
    private const string Train = $"train {Tiny} --batch-size 4 --seed 2 --threads 1";

    // Debian installs each launcher under a name of its own.
    private static readonly string[] Installed =
    [
        .. from name in new[] { "mpirun.openmpi", "mpirun.mpich" }
           where Environment.GetEnvironmentVariable("PATH").Split(Path.PathSeparator)
               .Any(folder => File.Exists(Path.Combine(folder, name)))
           select name,
    ];

    public static TheoryData<string> Launchers => [.. Installed];

    [MpiTheory]
    [MemberData(nameof(Launchers))]
    public void Two_ranks_train_the_same_weights_as_one_process(string launcher)
    {
        // SOAP's early eigenvectors magnify rounding, to 1e-4. Losing one rank's gradients would give 4e-3.
        foreach ((string recipe, double rounding) in new[] { ("paper", 1e-6), ("fast", 5e-4) })
        {
            Lgd($"{Train} --recipe {recipe} --steps 12 -o one-{recipe}");
            Assert.Contains(
                "2 ranks", Succeeded(Finish(OnTwo(launcher, $"{Train} --recipe {recipe} --steps 12 -o two-{recipe}"))).Output);
            Assert.InRange(
                Distance(Weights($"one-{recipe}/model.safetensors"), Weights($"two-{recipe}/model.safetensors")), 0, rounding);
        }
    }

    [MpiTheory]
    [MemberData(nameof(Launchers))]
    public void Two_ranks_share_the_slabs_of_a_cone_scan(string launcher)
    {
        var circle = new ConeBeam(Angles.Even(20, 0, 18), new FlatPanel(24, 21, 2), 80, 160);
        var helix = VectorGeometry.Helical(new(Angles.Even(80, 0, 18), new FlatPanel(24, 8, 2), 80, 160), pitch: 7);
        foreach ((VectorGeometry orbit, string method, double tolerance) in
            new[] { (VectorGeometry.Circular(circle), "fbp", 1e-5), (helix, "learned", 0.02) })
        {
            GeometryFile.Write(PathOf("cone.json"), orbit);
            Lgd("simulate --geometry cone.json -o scan.npy");
            Lgd($"reconstruct scan.npy --method {method} -o one.npy");
            Assert.Contains(
                "2 ranks", Succeeded(Finish(OnTwo(launcher, $"reconstruct scan.npy --method {method} -o two.npy"))).Output);
            Assert.InRange(Distance(Values("one.npy"), Values("two.npy")), 0, tolerance);
        }
    }

    [MpiTheory]
    [MemberData(nameof(Launchers))]
    public void Two_ranks_reconstruct_the_same_stack(string launcher)
    {
        Lgd("simulate --dataset general --geometry small.json --count 19 -o stack.npy");
        Lgd("reconstruct stack.npy -o one.npy");
        Assert.Contains("2 ranks", Succeeded(Finish(OnTwo(launcher, "reconstruct stack.npy -o two.npy"))).Output);
        Assert.InRange(Distance(Values("one.npy"), Values("two.npy")), 0, 1e-5);
        Assert.NotEqual(0, Finish(OnTwo(launcher, "reconstruct stack.npy -o two.xyz")).ExitCode); // Only rank 0 sees this fault.
    }

    [MpiTheory]
    [MemberData(nameof(Launchers))]
    public void A_killed_rank_ends_the_job_and_one_process_resumes_it(string launcher)
    {
        // Each rank notes its process number and then becomes lgd.
        string[] noting = ["sh", "-c", "echo $$ > rank$OMPI_COMM_WORLD_RANK$PMI_RANK; exec \"$@\"", "sh"];
        Process job = OnTwo(launcher, $"{Train} --recipe paper --steps 100000 -o run", noting);
        WaitUntil(() => CheckpointStep("run") > 0);
        Signal(int.Parse(File.ReadAllText(PathOf("rank1")), null), "KILL");
        Assert.True(job.WaitForExit(Patience), "The job outlived its rank.");
        Assert.NotEqual(0, Finish(job).ExitCode);

        long stopped = CheckpointStep("run");
        File.Copy(
            PathOf("run/checkpoint.safetensors"),
            Path.Combine(Directory.CreateDirectory(PathOf("copy")).FullName, "checkpoint.safetensors"));
        Assert.Contains("1 rank", Lgd($"train --resume --steps {stopped + 5} -o run").Output);
        Succeeded(Finish(OnTwo(launcher, $"train --resume --steps {stopped + 5} -o copy")));
        Assert.Equal(stopped + 5, CheckpointStep("run"));
        Assert.InRange(Distance(Weights("run/model.safetensors"), Weights("copy/model.safetensors")), 0, 1e-4);
    }

    [UnixTheory]
    [InlineData("PMI_SIZE=2")]
    [InlineData("SLURM_STEP_NUM_TASKS=2")]
    public void A_launch_without_an_MPI_library_says_what_to_set(string launch)
    {
        Outcome outcome = Finish(Start("train", "env", launch, "LGD_MPI_LIBRARY=missing.so"));
        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains("set LGD_MPI_LIBRARY", outcome.Errors);
    }

    private Process OnTwo(string launcher, string arguments, params string[] wrapper) => Start(
        arguments,
        [launcher, .. launcher.EndsWith("openmpi", StringComparison.Ordinal) ? OpenMpiFlags : [], "-n", "2", .. wrapper]);

    private static string[] OpenMpiFlags =>
        Environment.IsPrivilegedProcess ? ["--oversubscribe", "--allow-run-as-root"] : ["--oversubscribe"];

    private sealed class MpiTheoryAttribute : TheoryAttribute
    {
        public MpiTheoryAttribute() => Skip = Installed.Length == 0 ? "Install Debian's openmpi-bin or mpich." : null;
    }
}
