// Video ads. One element often plays both the ads and the programme, so it is an ad only for as long as its source is.
import { guarded } from "./platform.js";
import { isAlive, isBigEnough, lineOf } from "./shapes.js";

/** @import { Reading } from "./finder.js" */
/** @import { Questions } from "./questions.js" */

// How players say that an ad is on: video.js, JW Player, YouTube and Google's IMA. A stream has no address to go by.
const PLAYING_AD = ".vjs-ad-playing,.jw-flag-ads,.ad-showing,.ima-ad-container";

/** @param {HTMLVideoElement} video */
export function sourceOf(video) {
  return video.networkState === 0 && !video.src ? "" : video.src || video.currentSrc;
}

export class Videos {
  /** @type {(video: HTMLVideoElement) => void} */
  onChange = () => {};

  #questions;
  /** @type {Set<HTMLVideoElement>} */
  #all = new Set();
  /** @type {WeakMap<HTMLVideoElement, string>} The source that began to play while its player said so. */
  #announced = new WeakMap();
  /** @type {Map<HTMLVideoElement, { source: string, byUs: boolean }>} */
  #muted = new Map();
  #players = new MutationObserver(guarded(() => this.#all.forEach((video) => this.#announced.has(video) && this.onChange(video))));

  /** @param {Pick<Questions, "isAd" | "doubtVideo" | "mutes">} questions */
  constructor(questions) {
    this.#questions = questions;
  }

  /**
   * @param {HTMLVideoElement} video
   * @param {string} [eventType]
   */
  note(video, eventType) {
    this.#all.add(video);
    const source = sourceOf(video);
    if (eventType === "loadstart" || eventType === "playing") {
      this.#questions.doubtVideo(source);
    }
    const player = eventType === "playing" && source.startsWith("blob:") ? video.closest(PLAYING_AD) : null;
    if (player) {
      this.#announced.set(video, source);
      this.#players.observe(player, { attributeFilter: ["class"] });
    }

    // Players set the volume as they start, which may be after the first muting.
    if (eventType === "playing" && video.currentTime < 1 && this.#muted.get(video)?.source === source && !video.muted) {
      this.#muted.delete(video);
    }
    this.onChange(video);
  }

  /**
   * @param {HTMLVideoElement} video
   * @returns {Reading}
   */
  read(video) {
    const source = sourceOf(video);
    const isAnnounced = this.#announced.get(video) === source && video.closest(PLAYING_AD) !== null;
    if (!isAnnounced) {
      this.#announced.delete(video);
    }
    if (!isAnnounced && !this.#questions.isAd("videos", source)) {
      return null;
    }

    // A player may start an ad while it is still folded away.
    this.#mute(video);
    return { finding: isBigEnough(video) ? { kind: "video", element: video, links: [], source } : null, sized: [video] };
  }

  /**
   * Every ad starts muted, whatever its verdict. The person may turn it up, and the programme gets its sound back.
   * @param {{ has(element: Element): boolean }} ads
   */
  muteAmong(ads) {
    for (const video of this.#all) {
      const muted = this.#muted.get(video);
      const isAd = [...lineOf(video)].some((part) => ads.has(part));
      const isOver = muted && !isAd && (muted.source !== sourceOf(video) || muted.source.startsWith("blob:"));
      if (isAd) {
        this.#mute(video);
      } else if (isOver) {
        this.#muted.delete(video);
        video.muted &&= !muted.byUs;
      }
      if (!isAlive(video)) {
        this.#all.delete(video);
        this.#muted.delete(video);
      }
    }
  }

  /** @param {HTMLVideoElement} video */
  #mute(video) {
    const earlier = this.#muted.get(video);
    if (this.#questions.mutes && earlier?.source !== sourceOf(video)) {
      this.#muted.set(video, { source: sourceOf(video), byUs: !video.muted || Boolean(earlier?.byUs) });
      video.muted = true;
    }
  }
}
