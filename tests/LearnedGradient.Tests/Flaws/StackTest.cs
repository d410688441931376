using LearnedGradient.IO;

namespace LearnedGradient.Tests;

/// <summary>Small stacks of projections of balls, in closed form, for a test to spoil.</summary>
public abstract class StackTest : FlawTest
{
    protected const int Rows = 40, Views = 60, Cells = 56;
    protected const float Beam = 20000;

    private static readonly Ball[] Body = [.. Balls.Detailed.Select(ball => ball with { Value = 0.08 * ball.Value })];

    private protected static ConeBeam Cone(double sourceToAxis = 120, double cellShift = 0, double rowShift = 0) => new(
        Angles.Even(Views, 0, 360.0 / Views),
        new FlatPanel(Cells, Rows, 2, (Cells - 1) / 2.0 + cellShift, 2, (Rows - 1) / 2.0 + rowShift),
        sourceToAxis,
        2 * sourceToAxis);

    /// <summary>The line integrals of a body with details, and of anything more.</summary>
    private protected static Tensor Projections(params Ball[] more) => Projections(Cone(), more);

    private protected static Tensor Projections(ConeBeam cone, params Ball[] more) => Body.Concat(more).ToArray().Scan(cone);

    protected static Tensor Counted(Tensor transmission) => Noise.Poisson(Beam * transmission, new Random(0));

    protected static double Rms(Tensor values) => values.square().mean().sqrt().item<float>();

    /// <summary>The geometry of <see cref="Cone"/>, as one cone or as a stack of fans; and the flat, if there is one.</summary>
    protected ScanOptions Stated(bool isCone = true, Tensor flat = null)
    {
        if (flat is not null)
            ArrayFile.Write(Folder["flat.npy"], flat);
        return new()
        {
            Beam = isCone ? BeamKind.Cone : BeamKind.Fan,
            SourceToAxis = 120,
            SourceToDetector = 240,
            Spacing = 2,
            ArcDegrees = 360,
            Center = (Cells - 1) / 2.0,
            RollDegrees = 0,
            Stripes = StripeTreatment.Keep,
            FlatPath = flat is null ? null : Folder["flat.npy"],
        };
    }

    protected static Tensor Flat(float level = Beam) => full(Rows, 1, Cells, level);

    protected static Tensor All(Scan scan) => scan.Read(0, scan.SliceCount);

    protected static string Said(Scan scan) => string.Join('\n', [.. scan.Findings, .. scan.Warnings, .. scan.Repairs]);
}
