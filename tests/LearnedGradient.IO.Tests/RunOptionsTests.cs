namespace LearnedGradient.IO.Tests;

public class RunOptionsTests
{
    // As a version 1 checkpoint may hold them: every key, in the forms that people type.
    private const string Typed = "--dataset heads --data ct --like a.h5 --sinograms s --noise 1e-2 --whole-slices .5 " +
        "--init none --recipe paper --batch-size 2 --learning-rate 1e-3 --loss squared --seed 0 --scheme gradient " +
        "--iterations 3 --memory 4 " +
        "--width 8 --depth 2 --gradients all --scales 1x2 --geometry g.json --array x --projections true --transpose true " +
        "--slices -3: --angles t.txt --angle-unit radians --arc 90 --start-angle -5 --include-end true --reverse true " +
        "--spacing 2 --center auto --source-to-axis 7 --source-to-detector 9 --size 64 --pixel-size 3 --kind line-integrals " +
        "--photons 100 --attenuation 0.1 --flat f --dark d --air 4 --stripes keep";

    private static readonly Dictionary<string, string> Stored =
        Typed.Split(' ').Chunk(2).ToDictionary(pair => pair[0], pair => pair[1]);

    [Fact]
    public void Every_option_of_a_version_1_checkpoint_keeps_its_meaning()
    {
        TrainingJob job = RunOptions.Decode(Stored, new TrainingFolder("run"));
        Assert.Equal((0.01, 0L, "ct", 0.5), (job.Noise, job.Seed, job.DataPath, job.WholeSlices));
        Assert.Equal(
            (^3.., 4..5, (64, 64), Estimable.Auto, DataKind.LineIntegrals, -5.0, StripeTreatment.Keep),
            (job.Scan.Slices, job.Scan.AirCells, job.Scan.Size, job.Scan.Center, job.Scan.Kind,
                job.Scan.StartAngleDegrees, job.Scan.Stripes));

        Dictionary<string, string> again = RunOptions.Encode(job);
        Assert.Equal(Stored.Keys, again.Keys);
        Assert.Equal(job, RunOptions.Decode(again, new TrainingFolder("run")));
        RunOptions.RequireSame(again, Stored, new TrainingFolder("run"));
    }
}
