using Downrun.Grains;
using Downrun.Hosting.Tokens;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.Jobs;
using Downrun.Silo.Tokens;

namespace Downrun.Silo.Web;

/// <summary>The forms of the status page, for those who may use them.</summary>
internal static class PageForms
{
    public static Html Submission(Caller caller)
    {
        if (caller.Role < Role.Submitter)
        {
            Html signIn = Html.Of($"""<a href="sign-in">sign in</a>""");
            return Html.Of($"""<p class="faint">To submit a number,{signIn} with a submitter's token as the password.</p>""");
        }

        IEnumerable<Html> formats = Enum.GetValues<CertificateFormat>()
            .Select(format => Html.Of($"<option>{EnumNames.Of(format)}</option>"));
        return Html.Of($"""
            <form class="submission" method="post" action="submit">{Key(caller)}
            <label class="wide">Number {TextField("number", "10^999+7")}</label>
            <label>Format <select name="format">{formats}</select></label>
            <label><input type="checkbox" name="safe"> Safe prime</label>
            <button>Prove</button>
            </form>
            <form class="submission" method="post" action="submit">{Key(caller)}
            <label class="wide">Form {TextField("form", "10^999+k")}</label>
            <label>Range {TextField("range", "k=1..20000")}</label>
            <label><input type="checkbox" name="first"> First only</label>
            <label><input type="checkbox" name="prove"> Prove</label>
            <label>Format <select name="format">{formats}</select></label>
            <button id="search">Search</button>
            </form>
            """);
    }

    public static Html Buttons(Caller caller, JobStatus job, string[] submitters)
    {
        if (job.State is JobState.Done or JobState.Cancelled || !caller.MayChange(submitters))
        {
            return Html.Empty;
        }

        JobAction[] actions = [job.State == JobState.Running ? JobAction.Pause : JobAction.Resume, JobAction.Cancel];
        Html jobField = Html.Of($"""<input type="hidden" name="job" value="{job.Id}">""");
        return Html.Of($"""<form method="post" action="change">{Key(caller)}{jobField}{actions.Select(Button)}</form>""");
    }

    private static Html TextField(string name, string example) =>
        Html.Of($"""<input id="{name}" name="{name}" required placeholder="{example}" autocomplete="off" spellcheck="false">""");

    private static Html Button(JobAction action) =>
        Html.Of($"""<button name="change" value="{EnumNames.Of(action)}">{action}</button> """);

    private static Html Key(Caller caller) => Html.Of($"""<input type="hidden" name="key" value="{caller.FormKey}">""");
}
