using System.Text.RegularExpressions;

namespace LearnedGradient.Cli.Tests;

public class MeasuredQualityTests : QualityTest
{
    private const double HeldOut = 0.00015;

    [ReferenceTheory]
    [InlineData("tooth.h5 --slices 0 --hold-out 6", 0.0135, 0.0518, 0.0155)]
    [InlineData("quail.mat --hold-out 16", 0.0309, 0.0366, 0.0318)]
    public void The_figures_on_measured_scans_hold_beside_our_own_tuned_TV(string scan, double learned, double fbp, double tv)
    {
        // Tuning runs TV a dozen times, and the Fourier projector does that two to three times as fast.
        string evaluate = $"evaluate @measured/{scan}";
        Outcome tuning = Lgd($"{evaluate} --compare tv --projector fourier --csv tuned.csv");
        Assert.Equal(tv, Scores("tuned.csv", "held_out_error")["tv"], HeldOut);

        // The figures are those of the default projector, with the settings that the tuning found.
        GroupCollection found = Regex.Match(tuning.Output, @"weight (\S+), (\w+), (non-negative)?").Groups;
        string settings = $"--tv-weight {found[1]} --tv-form {found[2]} {(found[3].Success ? "" : "--allow-negative")}";
        AssertScores($"{evaluate} --compare fbp,tv {settings}", "held_out_error", HeldOut, learned, fbp, tv);
    }

    // Tuning would take minutes, so these are the settings that it finds, checked to be still the best.
    [ReferenceTheory]
    [InlineData("xradia.npy --slices 1 --bin 2 --hold-out 4", 0.1060, 0.1086, 0.441, "isotropic --allow-negative")]
    [InlineData("dendrite.mat --bin 2 --stripes remove --hold-out 6", 0.0413, 0.0416, 1220, "anisotropic --allow-negative")]
    [InlineData(
        "neutron.tif --air 0:30 --arc 360 --include-end --hold-out 11", 0.0341, 0.0344, 0.427, "isotropic --allow-negative")]
    [InlineData("pin.h5 --slices 100 --hold-out 4", 0.0307, 0.0312, 0.0877, "anisotropic --allow-negative")]
    [InlineData("htc/htc2022_tc_full.mat --hold-out 23", 0.0083, 0.0085, 0.0205, "isotropic")]
    public void The_general_model_beats_tuned_TV_on_the_other_measured_scans(
        string scan, double learned, double tv, double weight, string form)
    {
        string evaluate = $"evaluate @measured/{scan} --compare tv --tv-form {form} --tv-weight";
        AssertScores($"{evaluate} {weight}", "held_out_error", HeldOut, learned, tv);
        Dictionary<string, double> errors = Scores("scores.csv", "held_out_error");
        Assert.True(errors["learned"] < errors["tv"]);

        foreach (double other in new[] { weight / 2, weight * 2 })
        {
            Lgd($"{evaluate} {other} --projector fourier --csv other.csv");
            Assert.InRange(Scores("other.csv", "held_out_error")["tv"], errors["tv"], 1);
        }
    }
}
