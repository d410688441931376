namespace LearnedGradient.Cli.Tests;

/// <summary>
/// The quality that the documentation claims, through the commands that it gives. The slow cases have classes of their own, since
/// only tests of different classes run at once.
/// </summary>
public abstract class QualityTest : CliTest
{
    protected const double Decibels = 0.05;

    protected void AssertScores(string evaluate, string column, double margin, params double[] expected)
    {
        Lgd($"{evaluate} --csv scores.csv");
        Assert.Equal(expected, Scores("scores.csv", column).Values, (a, b) => Math.Abs(a - b) <= margin);
    }
}
