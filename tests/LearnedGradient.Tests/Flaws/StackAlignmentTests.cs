using LearnedGradient.IO;

namespace LearnedGradient.Tests;

public class StackAlignmentTests : StackTest
{
    [Theory]
    [InlineData(120)]
    [InlineData(1e5)]
    public void Shifts_along_the_axis_are_found_too_and_can_be_given_again(double sourceToAxis)
    {
        (float[] cells, float[] rows) = (Check.Normal(1, Views).ToFloats(), (0.8 * Check.Normal(2, Views)).ToFloats());
        ConeBeam View(int view) => Cone(sourceToAxis, cells[view], rows[view]) is var cone
            ? new(Angles.FromDegrees([cone.Angles[view]]), cone.Detector, sourceToAxis, 2 * sourceToAxis)
            : null;
        Tensor data = cat([.. Enumerable.Range(0, Views).Select(view => Projections(View(view)))], 1);
        data += 0.01 * Check.Normal(3, Rows, Views, Cells);
        ScanOptions options =
            sourceToAxis < 1e3 ? Stated() : Stated() with { Beam = null, SourceToAxis = null, SourceToDetector = null };

        Scan scan = Open(data, options with { Align = true });
        Assert.InRange(ErrorOf(scan.RowShifts, rows), 0, 0.08);
        Assert.InRange(ErrorOf(scan.Shifts, cells), 0, 0.1);
        scan.SaveShifts(Folder["shifts.txt"]);
        Check.Close(All(scan), All(Open(data, options with { ShiftsPath = Folder["shifts.txt"] })), 0);
    }

    [Fact]
    public void A_still_stage_has_no_shifts_along_the_axis() =>
        Assert.Null(Open(Projections() + 0.01 * Check.Normal(3, Rows, Views, Cells), Stated() with { Align = true }).RowShifts);

    /// <summary>Apart from a constant and the sinusoids, which move the image or pass for the cone's magnification.</summary>
    private static double ErrorOf(IReadOnlyList<double> found, float[] shifts)
    {
        Tensor errors = tensor([.. found]).@float() - tensor(shifts), t = arange(Views, ScalarType.Float32) * (Math.Tau / Views);
        Tensor basis = stack([ones_like(t), t.cos(), t.sin()], 1);
        return Rms(errors - basis.mv(linalg.pinv(basis).mv(errors)));
    }
}
